import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as pq from '../packages/plugin-pq/test/support.ts';
import { debianSandbox, sandbox, type Sandbox } from './support/sandbox.ts';

/** Plays a story with each gbp, and expects the same result. */
async function expectSame(story: (box: Sandbox) => Promise<string>) {
  const [ours, theirs] = await Promise.all([story(sandbox()), story(debianSandbox())]);
  expect(ours).toBe(theirs);
}

const patchFiles = (box: Sandbox) => box.sh('find debian/patches -type f | sort | xargs tail -n +1');

const headers = [
  pq.mailHeader('A plain mail'),
  '',
  'Free text\nwith no fields.\n\n',
  'Description: Short\n Long text.\n .\n More.\nAuthor: Patch Author <author@example.org>\nBug: 1\nForwarded: no\nBug: 2\n\n',
  'Author: Patch Author <author@example.org>\nDescription:\n Begins on the next line\n and goes on.\n\nIndex: foo/src\n=====\n',
  'Description: Author comes late\n\nAuthor: Patch Author <author@example.org>\n\n',
  `From ${'1'.repeat(40)} Mon Sep 17 00:00:00 2001\nFrom: "Author, P." <author@example.org>\n` +
    'Date: Tue, 2 Jan 2024 10:00:00 -0330\nSubject: [PATCH 1/2] A subject\n that is folded\n\nWhy.\n\nSigned-off-by: P\n---\n f | 1 +\n\n',
  'From: =?UTF-8?q?Ren=C3=A9e?= =?ISO-8859-1?b?IOk=?= <author@example.org>\nSubject: =?utf-8?b?w7xiZXI=?= all\nMIME-Version: 1.0\n' +
    'Content-Type: text/plain; charset="utf-8"\nContent-Transfer-Encoding: 8bit\n\nGrüße\n---\n',
  'From: author@example.org (Patch Author)\nDate: Mon Jan 1 00:00:00 2024 +0200\nSubject: Old style\nOrigin: upstream\n\nText\n',
  `From ${'2'.repeat(40)} Mon Sep 17 00:00:00 2001\n` +
    'From: Sender <sender@example.org>\nSubject: Forwarded\nOrigin: vendor\n\nText\n---\n',
];

function withHeaders(box: Sandbox) {
  pq.plainPackage(box);
  headers.forEach((header, index) =>
    pq.listPatch(box, `0${index}-name.diff`, header + pq.numberDiff(2 + 3 * index, 'word')),
  );
  pq.commitAll(box, 'Add patches');
}

test('import makes the very commits that gbp makes', () =>
  expectSame(async (box) => {
    withHeaders(box);
    await box.gbp('pq', 'import');
    return box.git('log', '--format=raw');
  }));

test('a queue that gbp imported is exported without a change', async () => {
  const box = sandbox();
  withHeaders(box);
  const twoAuthors = 'Description: Two\nAuthor: One <one@example.org>\nAuthor: Two <two@example.org>\n';
  pq.listPatch(box, 'two.patch', `${twoAuthors}--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+new\n`);
  const forwarded =
    'Bug: 1\nFrom: One <one@example.org>\nSubject: Passed on\n\nFrom: Two <two@example.org>\n\nText\n---\n';
  pq.listPatch(box, 'forwarded.patch', `${forwarded}--- /dev/null\n+++ b/newer\n@@ -0,0 +1 @@\n+new\n`);
  pq.commitAll(box, 'Headers that gbp loses a part of');
  box.sh('/usr/bin/gbp pq import');
  await box.gbp('pq', 'export');
  expect(pq.status(box)).toBe('');
});

test('what gbp exported does not make the queue stale', async () => {
  const box = pq.patchedPackage();
  await box.gbp('pq', 'import');
  box.sh(`echo x >>foo; git commit -qam 'Third'; /usr/bin/gbp pq export --commit
    git checkout -q patch-queue/master; git reset -q --hard HEAD~`);
  await box.gbp('pq', 'export');
  expect(pq.status(box)).toBe(' D debian/patches/0003-Third.patch\n M debian/patches/series');
});

test('new patches have the bytes and names that gbp gives them', () => {
  const word = fc.constantFrom(
    'fix',
    'the',
    'a,',
    'so;',
    'Größe',
    '日本語の文',
    '(x)',
    'v1.2',
    'src/a.c:',
    '"q"',
    'y'.repeat(71),
  );
  const words = (maxLength: number) => fc.array(word, { minLength: 1, maxLength, size: 'max' });
  const ascii = (list: string[]) => list.filter((text) => /^[ -~]+$/.test(text));
  const text = (length: number) =>
    fc.oneof(words(length), words(length).map(ascii)).map((list) => ['A', ...list].join(' '));
  const body = fc.constantFrom(
    '',
    'Why.\n\nFrom here on.',
    'Weil größer.',
    'Gbp-Pq: Topic a/b',
    'Text\n\nGbp-Pq: Name same',
  );
  const commits = fc.sample(fc.tuple(text(20), text(7), body), { seed: 8, numRuns: 40 });
  return expectSame(async (box) => {
    pq.plainPackage(box);
    await box.gbp('pq', 'import');
    for (const [index, [subject, name, rest]] of commits.entries()) {
      box.write('src/numbers.txt', `${box.read('src/numbers.txt')}${index}\n`);
      box.git('commit', '-qam', `${subject}\n\n${rest}`, `--author=${name} <a@example.org>`, '--date=1704067200 +0530');
    }
    box.sh(`chmod +x src/numbers.txt; printf 'a\\0b' >binary; ln -s foo link; git rm -qr doc; printf x >'two words'
      git add -A; git commit -qm 'Other kinds of change'; git commit -q --allow-empty -m Empty
      echo x >>foo; git commit -qam Private -m 'Gbp-Pq: Ignore'; echo y >>foo; git commit -qam Last -m 'Gbp-Pq-Topic: old'`);
    await box.gbp('pq', 'export');
    return patchFiles(box);
  });
});

test.each([
  [['--no-patch-numbers']],
  [['--patch-num-format=%02d_', '--abbrev=12']],
  [['--renumber', '--patch-num-format=%s-%s']],
  [['--renumber', '--no-patch-numbers']],
])('export %j', (flags) =>
  expectSame(async (box) => {
    pq.plainPackage(box);
    await box.gbp('pq', 'import');
    box.sh(
      `for message in Same Same $'Named\\n\\nGbp-Pq: Name 0007-named.diff'; do echo x >>foo; git commit -qam "$message"; done`,
    );
    await box.gbp('pq', 'export', ...flags);
    return patchFiles(box);
  }),
);

test('apply, and export --commit with its messages', () =>
  expectSame(async (box) => {
    pq.plainPackage(box);
    box.sh(`echo x >>foo; git commit -qam Mailed -m 'Closes: #123456, #234567' -m 'LP: #7'
      git format-patch -1 --stdout >../mail; git reset -q --hard HEAD~`);
    await box.gbp('pq', 'import');
    await box.gbp('pq', 'apply', '--topic=upstream', '../mail');
    const queue = box.git('log', '--format=raw');
    await box.gbp('pq', 'export', '--commit');
    box.sh("git checkout -q patch-queue/master; git commit -q --amend -m 'Other name'");
    await box.gbp('pq', 'export', '--commit', '--drop');
    return queue + box.git('log', '--exclude=refs/gbp/undo/*', '--all', '--format=raw');
  }));
