import { createPackage } from '@gbp-ts/core/testing';
import { beside, debians, inSandbox } from '../measure.js';
import { realTarball } from '../trees.js';

/** Some 1,400 files and 60 patches. Upstream's 1.2 edits every patched file, takes 6 patches and moves 12. */
function createUpdate(box) {
  createPackage(box);
  box.sh(`gbp import-orig --no-interactive '${realTarball('small')}'; gbp dch -R --commit --spawn-editor=never
    git archive --prefix=foo-1.2/ upstream | tar -xC ..
    git grep -c '' -- 'libio/*.c' | awk -F: '$2 > 60 && n++ < 60 { print $1 }' >../files
    git checkout -qb patch-queue/master
    for file in $(cat ../files); do
      sed -i '30s|$| /* Debian */|' $file; git commit -qam "Change $file"
      case $((n++ % 10)) in
        0) sed -i '30s|$| /* Debian */|' ../foo-1.2/$file ;;
        1 | 2) sed -i '33s|$| /* upstream */|' ../foo-1.2/$file ;;
      esac
      sed -i '1i /* Version 1.2 */' ../foo-1.2/$file
    done
    gbp pq export --commit --drop; cd ..; tar -czf foo-1.2.tar.gz foo-1.2; mv foo start`);
  box.cd('..');
}

const steps = ['pq import', 'pq switch', 'import-orig --no-interactive ../foo-1.2.tar.gz', 'pq rebase'];

export default () =>
  inSandbox((box) => {
    createUpdate(box);
    const parent = box.cwd;
    const reset = () => {
      box.cd(parent);
      box.sh('rm -rf foo foo_*; cp -a start foo; git -C foo status --short; sync');
      box.cd('foo');
    };
    const script = [...steps, 'pq export --commit --drop', 'dch --commit'].map((step) => `${debians} ${step}`);
    const peer = { name: 'gbp, six commands', command: ['sh', '-ec', script.join('\n')] };
    const name = '`update`, 1,400 files and 60 patches';
    beside(box, { name, args: ['update', '../foo-1.2.tar.gz'], peer, target: 5, runs: 9, reset });
  });
