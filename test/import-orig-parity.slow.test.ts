import { expect, test } from 'vitest';
import { createPackage, createTarball, debianSandbox, sandbox } from './support/sandbox.ts';

const tarball = '../../downloads/foo-1.1.tar.gz';
const oldFormat = 'echo 1.0 >debian/source/format; git commit -qam "Use format 1.0"';
const importOrig = 'gbp import-orig --no-interactive';
const upstreamWork = 'git checkout -q upstream; echo more >>foo; git commit -qam Work; git checkout -q master';

const stories = {
  'the next version': `${importOrig} ${tarball}`,
  'a first version on another Debian branch': `git init -q ../new; cd ../new; ${importOrig} --debian-branch=debian/sid --upstream-branch=upstream/latest ${tarball}`,
  'a merge into another branch': `${oldFormat}; git branch sid; ${importOrig} --debian-branch=sid ${tarball}`,
  'a merge into master': `${oldFormat}; ${importOrig} ${tarball}`,
  'a merge that is a fast-forward': `git reset -q --hard upstream; ${importOrig} ${tarball}`,
  'both merge modes against the format': `${importOrig} --merge-mode=merge ${tarball}; ${oldFormat}; ${importOrig} --merge-mode=replace -u 1.2 ${tarball}`,
  "upstream's own debian/": `(cd ../../downloads; mkdir foo-1.1/debian; echo theirs >foo-1.1/debian/rules; tar czf foo-1.1.tar.gz foo-1.1); ${importOrig} ${tarball}`,
  'from the upstream branch': `git checkout -q upstream; ${importOrig} ${tarball}`,
  'names and messages': `${importOrig} --no-merge --no-symlink-orig -u 1.1~rc1 --upstream-tag='v%(version%~%-)s' --import-msg='Take %(version)s' ${tarball}`,
  'filters from gbp.conf and flags': `printf "[import-orig]\\nfilter = ['*.txt']\\n" >.git/gbp.conf; ${importOrig} --filter=src ${tarball}`,
  "upstream's tag as a parent": `git tag v1.1 $(git commit-tree -m Work upstream^{tree}); ${importOrig} --upstream-vcs-tag='v%(version)s' ${tarball}`,
  'a tarball without a leading directory': `tar -C ../../downloads/foo-1.1 -czf ${tarball} .; ${importOrig} ${tarball}`,
  'links, modes and odd names': `(cd ../../downloads/foo-1.1; ln foo twin; ln -s /nowhere link; mkdir empty a a.b; touch a/x a.b/x a- 'q"\\ x' $'new\\nline'; chmod 654 a-; echo '*' >.gitignore; cd ..; tar czf foo-1.1.tar.gz foo-1.1); ${importOrig} ${tarball}`,
  'a plain tar and a zip file': `(cd ../../downloads; tar cf foo-1.2.tar foo-1.1; zip -qry foo-1.3.zip foo-1.1)
    for file in 2.tar 3.zip; do ${importOrig} ../../downloads/foo-1.$file; done`,
  'a filtered directory': `${importOrig} --filter=doc ../../downloads/foo-1.1/`,
  'a component': `mv ${tarball} ../foo_1.1.orig.tar.gz; tar -C ../../downloads/foo-1.1 -czf ../foo_1.1.orig-src.tar.gz doc; ${importOrig} --component=src ../foo_1.1.orig.tar.gz`,
  hooks: `${importOrig} --postunpack='ls >$GBP_SOURCES_DIR/listing; basename $GBP_GIT_DIR >>$GBP_SOURCES_DIR/listing; rm -r $GBP_TMP_DIR/*/doc' --postimport='touch ../%(version)s-$GBP_BRANCH-$GBP_UPSTREAM_VERSION' ${tarball}`,
  'a bare repository': `git clone -q --bare . ../bare.git; cd ../bare.git; ${importOrig} --pristine-tar ${tarball}`,
  'an empty bare repository': `git init -q --bare ../bare.git; cd ../bare.git; ${importOrig} ${tarball}`,
  'import-ref of a branch': `${upstreamWork}; gbp import-ref --upstream-tree=BRANCH -u 1.1`,
  'import-ref of a commit, merged': `${oldFormat}; ${upstreamWork}; gbp import-ref --upstream-tree=$(git rev-parse upstream) -u 1.1`,
  'import-ref of a lightweight tag': `${upstreamWork}; git tag v1.1 upstream; gbp import-ref --merge-mode=merge --upstream-tag='v%(version)s' -u 1.1`,
};

test.each(Object.entries(stories))('%s gives the very objects that gbp gives', (_name, story) => {
  const [ours, theirs] = [sandbox(), debianSandbox()].map((box) => {
    createPackage(box);
    createTarball(box, '1.1');
    return box.sh(`{ ${story}\n} >&2
      git symbolic-ref HEAD; git for-each-ref; ls -A .. ../../downloads
      test -f HEAD || { git status --porcelain; git ls-files --stage; }`);
  });
  expect(ours).toBe(theirs);
});
