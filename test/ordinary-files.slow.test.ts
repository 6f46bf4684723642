import { describe, expect, test } from 'vitest';
import { commitChange, createPackage, sandbox, type Sandbox } from './support/sandbox.ts';

const forms: Record<string, (text: string) => Buffer> = {
  'with a mark, CRLF and trailing blanks': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', ' \t\r\n')}`),
  'in UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'in Latin-1 with no last newline': (text) => Buffer.from(text.trimEnd(), 'latin1'),
};

const newFile = '--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+new\n';
const commit = 'git add -A; git commit -qm Edit';
const importQueue = `${commit}; gbp pq import; git log -1 --format='%an: %s'`;
const release = `${commit}; gbp release create 1.0 --no-test >&2; cat ../mail`;
const releaseConf = '[PATHS]\nmail_prg: cat >~/../work/mail\nmailto: list@example.org\n';
const ivy =
  '<ivy-module version="2.0">\n<!-- é -->\n<info organisation="acme" module="foo"/>\n<publications>\n<artifact name="resources" type="zip"/>\n</publications>\n</ivy-module>\n';
const install = `${commit}; gbp module release foo --name Plum >&2; gbp module install foo --env uat >&2
  cat ../installed/foo/uat/current/app.conf`;

function project() {
  const box = sandbox();
  createPackage(box);
  const files = {
    'debian/patches/series': 'é.patch\n',
    'debian/patches/é.patch': newFile,
    Makefile: 'release:\n\ttrue\n',
    'release.conf': `${releaseConf}repository: ../published\ninstalldir: ../installed\nproperties: .
[foo]\ngiturl: .\nbuild: mkdir dist; zip -q dist/resources.zip app.conf\n`,
    'ivy.xml': ivy,
    'app.conf': '<@name@>\n',
    'uat.properties': 'name=plain\n',
  };
  for (const [path, content] of Object.entries(files)) box.write(path, content);
  return box;
}

/** A file, its clean text, commands that read it, and what they print. */
const kinds = [
  ['debian/gbp.conf', '[dch]\nCommit-Msg\t= Café\n', 'echo "<$(gbp config dch.commit-msg)>"', '<Café>'],
  ['debian/control', 'Source: foo\nmaintainer:\tZoë <z@example.org>\n', importQueue, 'Zoë: é'],
  ['debian/patches/series', '# Café\né.patch\t-p1\n', importQueue, 'Test Maintainer: é'],
  ['release.conf', `${releaseConf}URL:\tcafé\n`, release, '\ncaf=C3=A9\n'],
  ['NEWS', '====\nCafé\n====\nOlder\n', release, '\n\nCaf=C3=A9\n\nFiles:'],
  ['ivy.xml', ivy, install, '<plain>'],
  ['uat.properties', '# Names\nname\t= Café\n', install, '<Café>'],
  ['../tidy', '#!/bin/sh\n# Café\nVERSION=1.4\n', 'gbp get-orig-source ../tidy >&2; ls ..', '_1.4.orig.tar.gz'],
];

describe.each(Object.entries(forms))('saved %s', (_form, save) => {
  test.each(kinds)('%s is read like the clean file', (path, text, commands, printed) => {
    const box = project();
    box.write(path, save(text));
    expect(box.sh(commands)).toContain(printed);
  });
});

test('a series with CR for line ends is not taken for one comment', () => {
  const box = project();
  box.write('debian/patches/series', '# Patches\ré.patch\r');
  expect(box.sh(importQueue)).toContain('Test Maintainer: é');
});

test('a Latin-1 comment does not garble the UTF-8 around it', async () => {
  const box = project();
  box.write('debian/gbp.conf', Buffer.concat([Buffer.from('# é\n', 'latin1'), Buffer.from('[dch]\ncommit-msg = é\n')]));
  expect((await box.gbp('config', 'dch.commit-msg')).stdout).toBe('é\n');
});

test("Windows' quotes and dashes are not taken for control characters", async () => {
  const box = project();
  box.write('debian/gbp.conf', Buffer.from('[dch]\ncommit-msg = \x93Caf\xe9\x94 \x96 5 \x80\n', 'latin1'));
  expect((await box.gbp('config', 'dch.commit-msg')).stdout).toBe('“Café” – 5 €\n');
});

test('an ivy.xml is read in the code page that it declares, and an unknown one is named', async () => {
  const box = project();
  const save = (encoding: string) =>
    box.write('ivy.xml', Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>\n${ivy}`, 'latin1'));
  save('Klingon');
  box.sh(commit);
  expect((await box.gbpFails('module', 'release', 'foo', '--name=Plum')).stderr).toMatch(/ivy\.xml.*Klingon/);
  save('windows-1251');
  expect(box.sh(`${install}; cat ../published/acme/foo/*/ivy.xml`)).toContain('<!-- й -->');
});

test.each([
  ['debian/control', '1s/^/\\xef\\xbb\\xbf/', 'a byte-order mark'],
  ['debian/patches/series', 's/./&\\x00/g', 'UTF-16'],
  ['debian/source/format', 's/$/\\r/', 'a CRLF line end'],
  ['debian/source/format', 's/$/ /', 'blanks around the format'],
])('when dpkg-source rejects %s after %s, the build and the doctor name the cause', async (path, edit, cause) => {
  const box = project();
  box.sh(
    `rm Makefile; echo 'extend-diff-ignore = .' >debian/source/options; LC_ALL=C sed -i '${edit}' ${path}; ${commit}`,
  );
  const message = `${path}: dpkg-source cannot read a file with ${cause}`;
  const { stderr } = await box.gbpFails('buildpackage', '--git-builder=dpkg-source -b .');
  expect(stderr).toContain(message);
  expect(stderr).toContain('dpkg-source: error');
  expect((await box.run('gbp', ['doctor'])).stdout).toContain(message);
});

test("a tab in a changelog's trailer is named", async () => {
  const box = project();
  box.sh(`sed -i 's/>  />\\t/' debian/changelog`);
  expect((await box.gbpFails('dch')).stderr).toMatch(/changelog:5: .*has a tab/);
});

test('quotes around a value in gbp.conf, and a comment after it, are named', async () => {
  const box = project();
  box.write('.git/gbp.conf', '[DEFAULT]\ndebian-tag = "v%(version)s"\ndebian-branch = master # ours\nsign-tags = "no"');
  expect((await box.gbpFails('tag')).stderr).toMatch(/gbp.conf:4: [^]*Leave out the quotes/);
  box.sh("sed -i '$d' .git/gbp.conf");
  expect((await box.gbpFails('tag')).stderr).toMatch(/:2: the quotes are part of [^]*:3: the comment is part of/);
});

test("a script's copyright line may have tabs", () => {
  const box = sandbox();
  box.write('tidy', '#!/bin/sh\n# Copyright\t(c)\t2020 Zoë\nVERSION=1.4\n');
  const copyright = box.sh('git init -q new; cd new; gbp import-orig --script --init ../tidy; cat debian/copyright');
  expect(copyright).toContain('Copyright: 2020 Zoë');
});

test('an empty XDG_STATE_HOME counts as unset', () => {
  const box = sandbox();
  box.write('tidy', 'VERSION=1.4\n');
  expect(box.sh('XDG_STATE_HOME= gbp get-orig-source tidy >&2; ls')).not.toContain('gbp-ts');
});

test('a misspelt key in release.conf is named, and other unknown keys are not', async () => {
  const box = project();
  box.write('release.conf', '[foo]\ngiturl: %(root)s\nroot: .\nMail_Too: a@example.org\napt-key: 1\nbuild: true\n');
  const { stderr } = await box.gbp('release', 'list');
  expect(stderr.match(/release\.conf:.*/g)).toEqual([
    "release.conf:4: 'mail_too' is not a setting; did you mean 'mailto'?",
  ]);
});

describe('text stays text', () => {
  const loaded = '--help $(touch ~/ran) `touch ~/ran`; %(version)s $& <b>';
  const nothingRan = (box: Sandbox) => expect(box.exists(`${box.home}/ran`)).toBe(false);

  test('in a subject and a file name, through the changelog and the patch queue', async () => {
    const box = project();
    commitChange(box, loaded);
    box.sh(`${commit}; gbp dch --commit; gbp pq import`);
    for (const name of ['--force', ':(glob)*', '$(touch ran)']) box.write(name, 'text\n');
    box.git('add', '-A');
    box.git('commit', '-qm', `${loaded}\n\nBcc: other@example.org`);
    const queue = () => box.git('log', '-1', '--format=%T %an %B');
    const before = queue();
    box.sh('gbp pq export --commit --no-patch-numbers; gbp pq import --force');
    expect(box.read('debian/changelog')).toContain(`  * ${loaded}\n`);
    expect(queue().slice(41)).toContain(before.slice(41));
    expect(box.git('show', '--name-only', '--format=')).toBe('$(touch ran)\n--force\n:(glob)*');
    nothingRan(box);
  });

  test('in the news of an announcement', () => {
    const box = project();
    box.write('NEWS', `Bcc: other@example.org\n.\n${loaded}\n`);
    const [header, ...body] = box.sh(release).split('\n\n');
    expect(header).not.toContain('Bcc');
    expect(body.join('\n')).toContain(`Bcc: other@example.org\n .\n${loaded}`);
    nothingRan(box);
  });

  test("in a tarball's name, and is refused as a version", async () => {
    const box = project();
    box.sh(`${commit}; tar -czf './--to-command=x $(touch ran).tar.gz' src; echo '*.gz' >>.git/info/exclude`);
    const importAs = (version: string) => ['import-orig', `-u${version}`, '--', '--to-command=x $(touch ran).tar.gz'];
    const before = box.snapshot();
    for (const version of ['--force', '2$(touch ~/ran)', '2\nBcc: x']) {
      await box.gbpFails(...importAs(version));
      await box.gbpFails('release', 'create', '--no-version-check', '--', version);
    }
    expect(box.snapshot()).toBe(before);
    await box.gbp(...importAs('2.0'));
    expect(box.git('tag', '-l', 'upstream/2*')).toBe('upstream/2.0');
    expect(box.exists('ran')).toBe(false);
    nothingRan(box);
  });
});
