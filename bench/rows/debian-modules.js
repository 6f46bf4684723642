import { join } from 'node:path';
import { beside, inSandbox, scaling } from '../measure.js';

/** Each package needs the one before it and two earlier ones. Each has a tagged release, a remote and one more commit. */
function createSite(box, directory, count) {
  for (let index = 0; index < count; index++) {
    const needs = [...new Set(index > 0 ? [index - 1, index >> 1, index >> 2] : [])];
    const write = (file, text) => box.write(join(directory, 'src', `p${index}`, 'debian', file), text);
    write(
      'control',
      `Source: p${index}\nMaintainer: A <a@example.org>\n` +
        `Build-Depends: debhelper-compat (= 13)${needs.map((need) => `, libp${need}-dev (>= 1.0)`).join('')}\n\n` +
        `Package: libp${index}-dev\nArchitecture: any\nDepends: libp${index} (= \${binary:Version}), \${misc:Depends}\n\n` +
        `Package: libp${index}\nArchitecture: any\nDepends: \${shlibs:Depends}\n`,
    );
    const entry = (revision) =>
      `p${index} (1.0-${revision}) unstable; urgency=medium\n\n  * Change.\n\n -- A <a@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n`;
    write('changelog', Array.from({ length: 20 }, (_, older) => entry(20 - older)).join('\n'));
  }
  box.write(join(directory, 'release.conf'), '[PATHS]\nrepository: repository\ncheckouts: src\n');
  box.sh(`cd ${directory}/src; for p in p*; do (cd $p; git init -q --template= -b master; git add .; git commit -qm Start
    git tag debian/1.0-20; git remote add -t master origin /nowhere; git update-ref refs/remotes/origin/master HEAD
    git branch -qu origin/master; git commit -qm More --allow-empty); done`);
  return box.path(directory);
}

const loop = (body) => ({
  name: 'a shell loop over git and dpkg-parsechangelog',
  command: ['sh', '-ec', `for p in src/*; do cd $p; dpkg-parsechangelog -SVersion; ${body}; cd ../..; done`],
});

const rows = [
  {
    name: 'status of 500 packaging repositories',
    args: ['module', 'status'],
    peer: loop(
      "git rev-list --count HEAD --not --tags='debian/*'; git for-each-ref --format='%(upstream:track)' refs/heads",
    ),
  },
  {
    name: 'planning 500 packaging repositories',
    args: ['module', 'graph'],
    peer: loop('git rev-parse HEAD; git show HEAD:debian/control'),
  },
];

export default () =>
  inSandbox((box) => {
    const [small, large] = [createSite(box, 'small', 50), createSite(box, 'large', 500)];
    for (const { name, args, peer } of rows) {
      box.cd(large);
      beside(box, { name, args, peer, target: 5, runs: 3 });
      scaling(box, { name: `${name}, against 50`, small: { cwd: small, args }, large: { cwd: large, args } });
    }
  });
