import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { site } from '../packages/plugin-modules/test/support/site.ts';
import { createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';
import { createSourcePackage } from './support/source-packages.ts';

interface Story {
  readonly prepare: (box: Sandbox) => void;
  readonly commands: string;
  /** Commands that print the outcome. */
  readonly results: string;
  /** Some of that outcome. */
  readonly expected: readonly string[];
}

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
const own = 'own() { GIT_CONFIG_GLOBAL=$HOME/plain git "$@"; }';

// A message in ASCII would get the user's `encoding` header, as with gbp.
const packagingCommands = String.raw`
  gbp import-orig --no-interactive --pristine-tar "$HOME/../downloads/foo-1.1.tar.gz"
  gbp pq import
  sed -i 's/^5$/fünf/; s/^20$/twenty/' src/numbers.txt; cp foo bar; own mv doc/news-1.1.txt 'doc/né w.txt'; own add .
  own commit -qm 'Spell fünf' -m '# is no comment'
  gbp pq export --commit
  gbp pq import --force; gbp pq rebase; gbp pq switch
  SOURCE_DATE_EPOCH=1700000000 gbp dch --release --spawn-editor=never --id-length=7 --commit --commit-msg=Für
  touch stray; if gbp tag; then exit 1; fi; rm stray
  gbp buildpackage --git-export-dir=../area --git-builder=true --git-no-purge --git-tag
  gbp export-orig --no-pristine-tar --tarball-dir=../origs
  own init -q --bare ../remote.git; own remote add origin ../remote.git
  gbp push --pristine-tar origin
  gbp clone ../remote.git ../copy; (cd ../copy; gbp pull)
  gbp release create 1.1
  own for-each-ref >../refs; own -C ../copy for-each-ref refs/heads >>../refs; own status --short >>../refs`;

const packagingResults = `cat ../refs debian/changelog debian/patches/*; tar -tvf ../releases/foo/tar/*.gz --utc; cd ..
  find area origs releases/foo/1.1 -type f -printf '%m ' -exec sha1sum {} ';' | sort -k3`;

const packaging: Story = {
  prepare(box) {
    createPackage(box);
    const tarball = createTarball(box, '1.1');
    box.sh(`cd ${box.root}/downloads; printf 'release:\\n\\ttrue\\n' >foo-1.1/Makefile
      tar --sort=name --mtime=@1700000000 --owner=0 --group=0 -czf ${tarball} foo-1.1`);
  },
  commands: packagingCommands,
  results: packagingResults,
  expected: ['+fünf'],
};

const dated = (date: string) => `sed -i '0,/>  .*/s//>  ${date}/' debian/changelog`;

const sourcePackages: Story = {
  prepare(box) {
    const upstream = String.raw`printf 'a\r\n' >'doc/né w.txt'; find . -exec touch -d @1700000000 {} +`;
    const signed = "sed -i s/Earlier/Zoë/ debian/changelog; echo '# kept' >'debian/é x'";
    createSourcePackage(box, '1.0-1', { upstream, format: '1.0', packaging: 'sed -i s/^5$/fünf/ src/numbers.txt' });
    // Old packages have dates with no zone.
    createSourcePackage(box, '1.1-1', { upstream, packaging: `${signed}; ${dated('Thu Jan  1 10:00:00 1998')}` });
    createSourcePackage(box, '1.2', { upstream, format: '3.0 (native)', packaging: dated('2 Jan 1998') });
    box.sh(`mv ${box.root}/pool 'thé pool'`);
  },
  commands: `gbp import-dsc --pristine-tar "$PWD/thé pool/foo_1.0-1.dsc" 'né repo'; cd 'né repo'
    gbp import-dsc --pristine-tar '../thé pool/foo_1.1-1.dsc'; gbp import-dsc ../*/foo_1.2.dsc
    gbp pristine-tar checkout ../foo_1.1.orig.tar.gz; cd ..; gbp import-dscs 'thé pool'/*.dsc`,
  results: `cmp foo_1.1.orig.tar.gz */foo_1.1.orig.tar.gz; for repo in 'né repo' foo; do (cd "$repo"
    git log --format='%an %ai' master; git for-each-ref; git status --short; sha1sum doc/*; ls -A); done`,
  expected: ['Zoë Maintainer 1998-01-01 10:00:00 +0000', '1998-01-02 00:00:00 +0000', 'doc/né w.txt'],
};

const modules: Story = {
  prepare(box) {
    const made = site({ repository: 'thé repo', installdir: 'thé apps', workspace: 'thé work', properties: '.' }, box);
    box.write('uat.properties', 'name=Café\n');
    made.module('base', { settings: { giturl: 'base' } });
    made.module('app', {
      needs: ['base'],
      body: '<publications><artifact name="resources" type="zip"/></publications>',
      files: { 'né w.conf': '@name@ @release.name@\n' },
      settings: {
        giturl: 'app',
        build: 'mkdir dist; cat text lib/* >all; zip -q dist/resources.zip all *.conf',
        install: 'cat all >copy; test -d "$(dirname "$GBP_INSTALL_DIR")"',
      },
    });
    box.sh(`mkdir 'thé work'; mv ${made.conf} release.conf`);
  },
  commands: `date -u +%Y%m%d%H%M%S >before; gbp module release app --name Plüm; gbp module install app --env uat
    echo fünf >base/text; own -C base commit -qam 'Spell fünf' --author='Zoë <z@example.org>'
    gbp module graph app >said; gbp module release app --name Plüm; gbp module install app --env uat
    cat */app/uat/current/all >>said; gbp module install app --env uat --rollback; gbp module list >>said
    own -C base tag >>said; first=$(ls */acme/app | head -c14)
    [ $first -ge $(cat before) ] && [ $first -le $(date -ud +1minute +%Y%m%d%H%M%S) ]`,
  // Revisions and records carry the time of the run.
  results: String.raw`(cat said */acme/app/*/ivy.xml; grep -h fünf */acme/app/*/*.html; cd */app/uat/current; tail copy *.conf lib/*.txt) |
    sed -E 's/[0-9]{14}|[0-9]{4}-[0-9-]{5}[T ][0-9:.]+Z?/TIME/g'`,
  expected: ['Café Plüm', 'app one\nfünf', 'Spell fünf', 'Zoë'],
};

async function outcomeOf(story: Story, folder: string, gitSettings = '', env = {}) {
  const box = sandbox();
  mkdirSync(box.path(folder));
  box.cd(folder);
  // It dates what dpkg-source packs.
  box.env.SOURCE_DATE_EPOCH = '1700000000';
  story.prepare(box);
  delete box.env.SOURCE_DATE_EPOCH;
  const plain = box.read(`${box.home}/.gitconfig`);
  box.write(`${box.home}/plain`, plain);
  box.write(`${box.home}/.gitconfig`, plain + gitSettings);
  const { exitCode, output } = await box.run('bash', ['-exc', `${own}\n${story.commands}`], { env });
  expect(exitCode, output).toBe(0);
  box.write(`${box.home}/.gitconfig`, plain);
  return box.sh(story.results);
}

test.each([
  ['packaging', packaging],
  ['importing source packages', sourcePackages],
  ['modules', modules],
])("the folder's name, the locale, the time zone and git's settings change no result of %s", async (_name, story) => {
  const plain = await outcomeOf(story, 'plain');
  const odd = await outcomeOf(story, "Zoë's $work 100%", unfriendlyGit, { LC_ALL: 'C', TZ: 'Pacific/Chatham' });
  for (const part of story.expected) expect(plain).toContain(part);
  expect(odd).toBe(plain);
});
