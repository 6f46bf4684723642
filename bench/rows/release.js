import { inSandbox, scaling } from '../measure.js';
import { realTarball } from '../trees.js';

function project(box, size) {
  box.sh(`mkdir -p ${size}/foo; cd ${size}/foo; tar -xf ${realTarball(size)} --strip-components=1
    printf 'release:\\n' >GNUmakefile; git init -q; git add -f .; git commit -qm Start`);
  return {
    cwd: box.path(size, 'foo'),
    args: ['release', 'create', '1.0'],
    reset: () => box.sh('rm -rf ../releases; git update-ref -d refs/tags/v1.0'),
  };
}

export default () =>
  inSandbox((box) => {
    const [small, large] = ['small', 'large'].map((size) => project(box, size));
    scaling(box, { name: '`release create`, with a build that does nothing', small, large });
  });
