import { createPackage } from '@gbp-ts/core/testing';
import { compare, inSandbox, scaling } from '../measure.js';

/** Enters a package with a patch for each of `count` files. */
function createPatchedPackage(box, count) {
  box.sh(`mkdir "${box.root}/${count}"`);
  box.cd(`${box.root}/${count}`);
  createPackage(box);
  box.sh(`for n in $(seq ${count}); do mkdir -p src/$((n % 20)); seq 300 >src/$((n % 20))/$n.c; done
    git add .; git commit -qm 'Add sources'; git checkout -qb patch-queue/master
    for n in $(seq ${count}); do sed -i "s/^150$/change $n/" src/$((n % 20))/$n.c; git commit -qam "Change file $n" -m Why.; done
    gbp pq export --commit; git branch exported; git branch -m patch-queue/master commits`);
  const cwd = box.cwd;
  const clear =
    'git checkout -qf master; git reset -q --hard exported; git update-ref -d refs/heads/patch-queue/master';
  const action = (name, script) => ({ cwd, args: ['pq', name], reset: () => box.sh(`${clear}; ${script}`) });
  return {
    importing: action('import', ''),
    unchanged: action('export', 'gbp pq import'),
    fresh: action('export', 'git reset -q --hard HEAD~; git checkout -qb patch-queue/master commits'),
  };
}

export default () =>
  inSandbox((box) => {
    const small = createPatchedPackage(box, 60);
    compare(box, { name: '`pq import`, 60 patches', ...small.importing, target: 4 });
    compare(box, { name: '`pq export`, 60 unchanged patches', ...small.unchanged, target: 4 });
    compare(box, { name: '`pq export`, 60 new patches', ...small.fresh, target: 4 });
    const large = createPatchedPackage(box, 600);
    scaling(box, { name: '`pq import`, 600 patches', small: small.importing, large: large.importing });
    scaling(box, { name: '`pq export`, 600 new patches', small: small.fresh, large: large.fresh });
  });
