import { createPackage } from '@gbp-ts/core/testing';
import { compare, inSandbox, ours, scaling } from '../measure.js';
import { realTarball } from '../trees.js';

const sizes = { small: { files: '1,400', runs: 9, target: 1.5 }, large: { files: '20,300', runs: 3, target: 2 } };

export default () =>
  inSandbox((box) => {
    createPackage(box);
    box.cd('..');
    box.sh('mv foo start');
    // The disk settles first, so that no run pays for the writes of the one before.
    const reset = () => box.sh('rm -rf foo floor.git foo_*; cp -a start foo; git init -q --bare floor.git; sync');
    const parent = box.cwd;
    const resetAndEnter = () => {
      box.cd(parent);
      reset();
      box.cd('foo');
    };
    const importing = (size) => ['import-orig', '--no-interactive', realTarball(size)];

    for (const [size, { files, runs, target }] of Object.entries(sizes)) {
      resetAndEnter();
      box.sh(`'${ours}' import-orig '${realTarball(size)}'; git fast-export upstream >../stream`);
      const floor = {
        name: '`git fast-import`',
        command: ['sh', '-c', 'git -C ../floor.git -c pack.compression=1 fast-import --quiet --depth=0 <../stream'],
      };
      const name = `import-orig, ${files} files`;
      compare(box, { name, args: importing(size), target, floor, runs, reset: resetAndEnter });
    }
    const [small, large] = Object.keys(sizes).map((size) => ({
      cwd: parent,
      args: importing(size),
      reset: resetAndEnter,
    }));
    scaling(box, { name: 'import-orig, 20,300 files against 1,400', small, large });
  });
