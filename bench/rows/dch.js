import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { createPackage } from '@gbp-ts/core/testing';
import { beside, compare, inSandbox, scaling } from '../measure.js';

const authors = ['Test Maintainer <maintainer@example.org>', 'Dev One <one@example.org>', 'Dev Two <two@example.org>'];

function commitOf(number) {
  const message = `Change number ${number}\n\nSome words on why.\n${number % 5 ? '' : `\nCloses: #${100000 + number}\n`}`;
  const who = `${authors[number % authors.length]} ${1710000000 + number} +0000`;
  return `commit refs/heads/master\nauthor ${who}\ncommitter ${who}\ndata ${message.length}\n${message}${
    number === 0 ? 'from refs/heads/master^0\n' : ''
  }M 644 inline debian/notes\ndata <<END\n${number}\nEND\n\n`;
}

/** Old entries of 500 bytes each. */
function history(bytes) {
  const changes = '  * A change that was made long ago, and described at some length then.\n'.repeat(5);
  const trailer = ` -- ${authors[0]}  Mon, 02 Jan 2023 00:00:00 +0000`;
  const entry = (left) => `\nfoo (0.${left}-1) unstable; urgency=medium\n\n${changes}\n${trailer}\n`;
  return Array.from({ length: bytes / 500 }, (_, index) => entry(bytes / 500 - index)).join('');
}

/** A released package with this many commits since, and the way back to its changelog. */
function prepare(box, commits, changelogBytes = 0) {
  box.cd(mkdtempSync(`${box.root}/commits-`));
  createPackage(box);
  box.write('debian/changelog', box.read('debian/changelog') + history(changelogBytes));
  box.write('../commits', Array.from({ length: commits }, (_, number) => commitOf(number)).join(''));
  box.sh(`git commit -qa --amend --no-edit; git tag -f debian/1.0-1
    git fast-import --quiet <../commits; git reset -q --hard`);
  return { cwd: box.cwd, args: ['dch'], reset: () => box.git('checkout', '-q', 'debian/changelog') };
}

/** The least that is like our work: each commit's subject as a bullet, above the old entries. */
const cliffSettings = `[changelog]
trim = false
body = """
foo (1.0-2) UNRELEASED; urgency=medium

{% for commit in commits %}  * {{ commit.message | split(pat="\\n") | first }}
{% endfor %}
"""
[git]
conventional_commits = false
filter_unconventional = false
`;

/** The program itself, without the npm package's wrapper, which would add Node's start to its time. */
function gitCliff(box) {
  const name = `git-cliff-${process.platform}-${process.arch}`;
  const prefix = `${box.root}/git-cliff`;
  execFileSync('npm', ['install', '--silent', '--prefix', prefix, `${name}@2.14.2`]);
  const program = `${prefix}/node_modules/${name}/bin/git-cliff`;
  box.write('../cliff.toml', cliffSettings);
  const args = ['--offline', '--config=../cliff.toml', '--prepend=debian/changelog', 'debian/1.0-1..HEAD'];
  return { name: 'git-cliff', command: [program, ...args] };
}

export default () =>
  inSandbox((box) => {
    compare(box, { name: '`dch`, 10 commits', target: 9, runs: 11, ...prepare(box, 10) });
    compare(box, { name: '`dch`, 200 commits', target: 120, runs: 3, ...prepare(box, 200) });
    beside(box, {
      name: '`dch`, 10,000 commits, beside git-cliff',
      target: 2,
      ...prepare(box, 10_000),
      peer: gitCliff(box),
    });
    scaling(box, {
      name: '`dch`, 10,000 commits onto a 5 MB changelog',
      small: prepare(box, 1000, 500_000),
      large: prepare(box, 10_000, 5_000_000),
    });
  });
