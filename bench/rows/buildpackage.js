import { writePackaging } from '@gbp-ts/core/testing';
import { compare, inSandbox, scaling } from '../measure.js';
import { realTarball } from '../trees.js';

const args = ['buildpackage', '--git-builder=true', '--git-export-dir=../area', '--git-notify=off'];

/** Enters a new package whose upstream is a real tree, with its orig in the export directory. */
function createRealPackage(box, size) {
  const directory = `${box.root}/${size}/foo`;
  box.write(`${directory}/README`, '');
  box.cd(directory);
  box.sh(`tar -xf ${realTarball(size)} --strip-components=1; find . -name .gitattributes -delete
    git init -q; git config gc.auto 0; git add -f .; git commit -qm Upstream; git tag upstream/1.1`);
  writePackaging(box, { version: '1.1-1' });
  box.sh(`git add .; git commit -qm Packaging; git gc -q; install -D ${realTarball(size)} ../area/foo_1.1.orig.tar.gz`);
  return directory;
}

export default () =>
  inSandbox((box) => {
    const small = createRealPackage(box, 'small');
    const script = 'git archive --prefix=floor/ HEAD | tar -xC .. && rm -r ../floor';
    const floor = { name: '`git archive`, tar and rm', command: ['sh', '-c', script] };
    compare(box, { name: 'buildpackage with an export directory, less the builder', args, target: 1.6, floor });

    const large = createRealPackage(box, 'large');
    scaling(box, { name: 'buildpackage, all of glibc', small: { cwd: small, args }, large: { cwd: large, args } });
  });
