import { createPackage, writePackaging } from '@gbp-ts/core/testing';
import { compare, inSandbox, ours } from '../measure.js';
import { realTarball } from '../trees.js';

// gbp takes minutes over the large tree, so that gets one run.
const sizes = { small: { files: '1,400', runs: 3 }, large: { files: '20,300', runs: 1 } };

const onePass = (program) => ({ name: `one \`${program}\` pass`, command: [program, '-c', '../plain.tar'] });

export default () =>
  inSandbox((box) => {
    createPackage(box);
    box.sh('cp -a . ../start');
    const reset = () => box.sh('rm -f ../foo_*; find . -mindepth 1 -delete; cp -a ../start/. .; sync');

    for (const [size, { files, runs }] of Object.entries(sizes)) {
      const importing = (extension) => [
        'import-orig',
        '--no-interactive',
        '--pristine-tar',
        realTarball(size, extension),
      ];
      box.sh(`gzip -dc '${realTarball(size)}' >../plain.tar`);
      const name = (work) => `${work}, ${files} files`;
      const gzip = { floor: onePass('gzip'), runs, reset };
      compare(box, { ...gzip, name: name('import-orig with pristine-tar, gzip'), args: importing('gz'), target: 10 });
      const xz = { floor: onePass('xz'), nearFloor: true, runs, reset };
      compare(box, { ...xz, name: name('import-orig with pristine-tar, xz'), args: importing('xz'), target: 1.2 });

      reset();
      box.sh(`'${ours}' import-orig --pristine-tar '${realTarball(size)}'`);
      writePackaging(box, { version: '1.1-1' });
      box.git('commit', '-qam', 'Package 1.1');
      compare(box, {
        name: name('export-orig from pristine-tar, gzip'),
        args: ['export-orig', '--pristine-tar'],
        target: 1.5,
        floor: gzip.floor,
        runs: runs + 2,
        reset: () => box.sh('rm -f ../foo_*; sync'),
      });
    }
  });
