import { createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

/** Adds an empty commit to a branch that is not checked out. */
export const advance = (branch: string, message = 'More') =>
  `git branch -f ${branch} "$(git commit-tree -p ${branch} -m '${message}' '${branch}^{tree}')"`;

/** The package `foo`, also with the branches `pristine-tar` and `other`. The sandbox is left beside it. */
export function published(prepare = '', box = sandbox()) {
  createPackage(box);
  box.sh(`git branch other; git checkout -q --orphan pristine-tar; git rm -qrf .
    echo delta >foo_1.0.orig.tar.gz.delta; git add .; git commit -qm 'pristine-tar data for foo_1.0.orig.tar.gz'
    git checkout -q master
    ${prepare}
    git add .; git diff --cached --quiet || git commit -qm Prepare`);
  box.cd('..');
  return box;
}

/** Each local branch with what it tracks. */
export function tracking(box: Sandbox, directory = '.') {
  const format = '--format=%(refname:short)<%(upstream:short)';
  return box.git('-C', directory, 'for-each-ref', format, 'refs/heads').split('\n');
}
