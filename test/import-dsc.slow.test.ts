import { expect, test } from 'vitest';
import { debianSandbox, sandbox, type Sandbox } from './support/sandbox.ts';
import { createSourcePackage } from './support/source-packages.ts';

const component = 'mkdir extra; echo x >extra/x; tar -czf ../foo_1.0.orig-extra.tar.gz extra';
const patch = `mkdir debian/patches; echo p >debian/patches/series
  printf -- '--- a/src/numbers.txt\\n+++ b/src/numbers.txt\\n@@ -1,2 +1,2 @@\\n-1\\n+one\\n 2\\n' >debian/patches/p`;
const edits = `echo more >>foo; printf 'a \\r\\nb' >'debian/with space'; : >src/numbers.txt`;

/** Ids cover content, messages, people, dates and parents. Only the bytes of a delta may differ. */
const state = (box: Sandbox) =>
  box.sh(`cd foo; git symbolic-ref HEAD; git status --porcelain; git config --local --get-regexp ^user || true
    git log --branches --tags --exclude=pristine-tar --format=%B master -- 2>/dev/null || true
    git for-each-ref | grep -v pristine-tar; git log --format=%s pristine-tar -- 2>/dev/null || true
    git ls-tree pristine-tar 2>/dev/null | grep -v delta || true; ls -A ..`);

/** Each script runs with the `.dsc` files as its arguments. */
const stories: [string, (box: Sandbox) => string[], string][] = [
  [
    '3.0 (quilt) with a component, a patch, an epoch and a debian/ of upstream',
    (box) => [
      createSourcePackage(box, '2:1.0-1', {
        upstream: 'mkdir debian; echo x >debian/old',
        packaging: `${component}\n${patch}`,
      }),
    ],
    'gbp import-dsc --pristine-tar $1',
  ],
  [
    'a series in any order, with the settings of import-dsc',
    (box) => ['1.0-1', '1.0-2', '1.1~rc1-1'].map((version) => createSourcePackage(box, version)),
    `printf '[import-dsc]\\nupstream-tag = v%%(version)s\\n' >>~/.gbp.conf; gbp import-dscs --pristine-tar $3 $1 $2`,
  ],
  [
    'format 1.0 with changes outside debian/, then a skipped version, then an older one',
    (box) =>
      ['1.0-1', '1.0-2', '1.1-1'].map((version) =>
        createSourcePackage(box, version, { format: '1.0', packaging: edits }),
      ),
    'gbp import-dsc $1; cd foo; gbp import-dsc $3; gbp import-dsc $3; gbp import-dsc $2',
  ],
  [
    'native packages of both formats',
    (box) => [
      createSourcePackage(box, '1.0', { format: '1.0' }),
      createSourcePackage(box, '1.1', { format: '3.0 (native)' }),
    ],
    'gbp import-dsc --author-is-committer --repo-user=GIT $1; cd foo; gbp import-dsc --author-date-is-committer-date $2',
  ],
  [
    'other names, filters and a target',
    (box) => [createSourcePackage(box, '1.0-1', { packaging: 'echo x >debian/notes.txt' })],
    `gbp import-dsc --debian-branch=debian/sid --upstream-branch=up --debian-tag='d/%(version)s' --repo-email=GIT \\
      --filter='*.txt' file://$1 other; mv other foo`,
  ],
  [
    "missing branches and upstream's own history",
    (box) => [createSourcePackage(box, '1.0-1')],
    `git init -qb own foo; cd foo; git commit -qm One --allow-empty; git tag v1.0 $(git commit-tree -m Theirs HEAD:)
    gbp import-dsc --create-missing-branches --upstream-vcs-tag='v%(version)s' --skip-debian-tag $1`,
  ],
  [
    'an empty repository that holds the package',
    (box) => [createSourcePackage(box, '1.0-1')],
    'git init -q foo; cd foo; cp $(dirname $1)/foo_* .; gbp import-dsc foo_1.0-1.dsc',
  ],
];

test.each(stories)("gives the commits and tags of Debian's gbp: %s", (_, make, script) => {
  const [ours, theirs] = [sandbox(), debianSandbox()];
  const files = make(ours).join(' ');
  for (const box of [ours, theirs]) box.sh(`set -- ${files}; ${script}`);
  expect(state(ours)).toBe(state(theirs));
  ours.sh('git -C foo fsck --strict; test -z "$(find . -name "*gbp-tmp*" -o -name "temporary-*")"');
});
