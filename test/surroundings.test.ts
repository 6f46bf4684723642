import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

const unfriendlyGit = `
[am]\nkeepcr = false\n[apply]\nwhitespace = error\n[branch]\nsort = -committerdate\nautoSetupMerge = always
[clone]\ndefaultRemoteName = elsewhere\n[color]\nui = always\n[column]\nui = always
[commit]\ncleanup = strip\nverbose = true
[core]\nautocrlf = true\nfileMode = false\nabbrev = 12\ncommentChar = "*"\npager = false
[diff]\nnoprefix = true\nrenames = copies\ncontext = 1\nalgorithm = patience\nexternal = false\ninterHunkContext = 20
[format]\npretty = oneline\nsignOff = true\n[grep]\npatternType = fixed
[i18n]\ncommitEncoding = ISO-8859-1\nlogOutputEncoding = UTF-16
[log]\ndate = relative\ndecorate = full\nshowSignature = true\nfollow = true\nabbrevCommit = true\nshowRoot = false
[merge]\nff = only\nlog = true\n[pull]\nrebase = true\n[push]\ndefault = nothing\nfollowTags = true
[status]\nshowUntrackedFiles = no\nbranch = true\nshort = true
[tag]\ngpgSign = true\nsort = -version:refname\n[tar]\numask = 0077
`;

/** The commands that stand for the user's own work run without the unfriendly settings. */
const story = String.raw`
  own() { GIT_CONFIG_GLOBAL=$HOME/plain git "$@"; }
  gbp import-orig --no-interactive --pristine-tar "$1"
  gbp pq import
  sed -i 's/^5$/fünf/; s/^20$/twenty/' src/numbers.txt; cp foo bar; own mv doc/news-1.1.txt 'doc/né w.txt'; own add .
  own commit -qm 'Spell fünf' -m '# is no comment'
  gbp pq export --commit
  gbp pq import --force; gbp pq rebase; gbp pq switch
  SOURCE_DATE_EPOCH=1700000000 gbp dch --release --spawn-editor=never --id-length=7 --commit
  touch stray; if gbp tag; then exit 1; fi; rm stray
  gbp buildpackage --git-export-dir=../area --git-builder=true --git-no-purge --git-tag
  gbp export-orig --no-pristine-tar --tarball-dir=../origs
  own init -q --bare ../remote.git; own remote add origin ../remote.git
  gbp push --pristine-tar origin
  gbp clone ../remote.git ../copy; (cd ../copy; gbp pull)
  gbp release create 1.1
  own for-each-ref >../refs; own -C ../copy for-each-ref refs/heads >>../refs; own status --short >>../refs`;

const results = `cat ../refs debian/changelog debian/patches/*; tar -tvf ../releases/foo/tar/*.gz --utc; cd ..
  find area origs releases/foo/1.1 -type f -printf '%m ' -exec sha1sum {} ';' | sort -k3`;

async function outcomeIn(box: Sandbox, folder: string, gitSettings = '', env = {}) {
  mkdirSync(box.path(folder));
  box.cd(folder);
  createPackage(box);
  const tarball = createTarball(box, '1.1');
  box.sh(`cd ${box.root}/downloads; printf 'release:\\n\\ttrue\\n' >foo-1.1/Makefile
    tar --sort=name --mtime=@1700000000 --owner=0 --group=0 -czf ${tarball} foo-1.1`);
  const plain = box.read(`${box.home}/.gitconfig`);
  box.write(`${box.home}/plain`, plain);
  box.write(`${box.home}/.gitconfig`, plain + gitSettings);
  const { exitCode, output } = await box.run('bash', ['-exc', story, 'story', tarball], { env });
  expect(exitCode, output).toBe(0);
  return box.sh(results);
}

test("the folder's name, the locale, the time zone and git's settings change no result", async () => {
  const plain = await outcomeIn(sandbox(), 'plain');
  const odd = await outcomeIn(sandbox(), "Zoë's $work 100%", unfriendlyGit, { LC_ALL: 'C', TZ: 'Pacific/Chatham' });
  expect(plain).toContain('+fünf');
  expect(odd).toBe(plain);
});
