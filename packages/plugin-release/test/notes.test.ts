import { expect, test } from 'vitest';
import { partsOfNews } from '../src/notes/parts.ts';
import { configure, mailer, projectOf, release } from './fixtures.ts';

test.each([
  [
    '# Changelog\n\n## [Unreleased]\n\n## [1.2.0] - 2024-01-01\n\n### Added\n\n- New\n\n## [1.1.0]\n\n- Old\n',
    '### Added\n\n- New',
  ],
  ['# Changes\r\n\r\n## v1.2.0\r\n- New\r\n\r\n[1.2.0]: https://example.org\r\n', '- New'],
  ['## 1.2.0\n\n### Python 3.12 works\n\n- New\n\n## 1.1\n', '### Python 3.12 works\n\n- New'],
  ['Changes\n=======\n\nVersion 1.2.0\n-------------\n\nNew\n\nVersion 1.1\n-----------\n\nOld\n', 'New'],
  [
    'NEWS\n\n* Noteworthy changes in release 1.2.0 (2024-01-01)\n\n  New\n\n* Noteworthy changes in release 1.1\n\n  Old\n',
    '  New',
  ],
  ['foo 1.2.0 (2024-01-01)\n\nPerl 5.10 is needed\n\nfoo 1.1 (2023-01-01)\n\nOld\n', 'Perl 5.10 is needed'],
  ['1.3.0 Current\n  * Newer\n1.2.0\n  * New, as in\n    1.0\n1.1\n  * Old\n', '  * New, as in\n    1.0'],
  [
    '## [Unreleased](https://example.org/v1.2.0...HEAD)\n\n- Next\n\n## [1.2.0](https://example.org)\n\n- New\n',
    '- New',
  ],
  ['Changes from 1.1 to 1.2.0\n\n* New\n\nChanges from 1.0 to 1.1\n\n* Old\n', '* New'],
  ['Changes since 1.2.0\n---\n* Next\n\nChanges in 1.2.0\n---\n* New\n', '* New'],
  ['Version 1.2.0\n\n* New\n\nVersion 1.1\n\n* Old\n\nAdded in 1.0\n-----\n', '* New'],
])('the notes of 1.2.0 in %j', (text, notes) => {
  expect(partsOfNews(text).find(({ version }) => version === '1.2.0')?.text).toBe(notes);
});

test('the notes come from the changelog, then from debian/changelog, and from the commits once both are stale', async () => {
  const debian =
    'foo (1.1-1) unstable; urgency=low\n\n  * Packaged.\n\n -- A <a@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n';
  const box = projectOf({ 'CHANGELOG.md': '# Changes\n\n## 1.0\n\n- First\n', 'debian/changelog': debian });
  const mails = mailer(box);
  configure(box, '[foo]\nmailto: a@example.org\nmailprg: mailer');
  for (const version of ['1.0', '1.1', '1.2']) {
    box.git('commit', '--allow-empty', '-qm', `Work for ${version}`);
    await release(box, `create ${version}`);
  }
  expect(mails().match(/^[-*] .*/gm)).toEqual(['- First', '* Packaged.', '- Work for 1.2']);
});

test('a changelog that was given up does not supply the notes', async () => {
  const box = projectOf({ 'CHANGELOG.md': '## 0.3\n\n- Ancient\n' });
  box.sh('git tag v1.0; git commit -qm Recent --allow-empty');
  const mails = mailer(box);
  configure(box, '[foo]\nmailto: a@example.org\nmailprg: mailer');
  await release(box, 'create 1.1');
  expect(mails().match(/^- .*/gm)).toEqual(['- Recent']);
});

test.each<[Record<string, string>, string, string]>([
  [{ 'CHANGELOG.md': '## Unreleased\n\n### Added\n\n### Fixed\n\n## 1.0\n\n- Old\n' }, '--bump minor', '- Change'],
  [{ 'CHANGELOG.md': '## 1.0\n\n- Old\n' }, '--bump minor', '- Change'],
  [{ ChangeLog: '1.0\n\t- New\n\n0.9\n\t- Old\n' }, '1.0', '- New'],
  [{ ChangeLog: '2024-01-01  A  <a@example.org>\n\n\t- An edit\n' }, '1.0', '- Change'],
  [{ 'docs/CHANGELOG.md': '## Unreleased\n\n- New\n\n## 0.9\n\n- Old\n' }, '1.0', '- New'],
  [{ 'docs/changes.rst': '- See the top\n' }, '1.0', '- Change'],
  [{ VERSION: '63\n', 'NEWS.md': '## foo 63\n\n- New\n\n## foo 62\n\n- Old\n' }, '63', '- New'],
])('the notes of %j for %s', async (files, args, notes) => {
  const box = projectOf({ VERSION: '1.0\n', ...files });
  const mails = mailer(box);
  configure(box, '[foo]\nmailto: a@example.org\nmailprg: mailer');
  await release(box, `create ${args}`);
  expect(mails().match(/- [A-Z].*/g)).toEqual([notes]);
});
