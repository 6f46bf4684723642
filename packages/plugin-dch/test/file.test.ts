import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { changed, changes, commitChange, refusal, version } from './support.ts';

test('old Latin-1 stays, and a Latin-1 commit is written in UTF-8', async () => {
  const box = changed([], { distribution: 'UNRELEASED' });
  box.sh(String.raw`sed -i 's/Initial release/Caf\xe9/' debian/changelog; echo 'vim: tw=78' >>debian/changelog
    git commit -qam Old; git tag -d debian/1.0-1
    printf 'tree %s\nparent %s\nauthor Andr\xe9 <a@example.org> 1 +0000\ncommitter A <a@example.org> 1 +0000\n\nTh\xe9\n' \
      $(git rev-parse HEAD^{tree} HEAD) | git hash-object -wt commit --stdin | xargs git update-ref HEAD`);
  await box.gbp('dch');
  const bytes = readFileSync(box.path('debian/changelog'));
  expect(bytes.includes(Buffer.from('  * Café.\n', 'latin1'))).toBe(true);
  expect(String(bytes)).toMatch(/\[ André \]\n {2}\* Thé\n[^]*vim: tw=78\n$/);
});

test('a changelog that git checked out with CRLF counts as committed, and keeps its line ends', async () => {
  const box = changed([]);
  box.sh('git config core.autocrlf true; rm debian/changelog; git checkout debian/changelog');
  expect((await box.gbp('dch', '--commit')).stdout).toContain('No changes');
  commitChange(box, 'Fix');
  await box.gbp('dch', '--commit');
  expect(box.read('debian/changelog')).toMatch(/^foo \(1\.0-2\)(.*\r\n)+$/);
  expect(box.git('status', '--short')).toBe('');
});

test('a malformed changelog is located', async () => {
  const box = changed();
  box.sh("sed -i '3i <<<<<<< HEAD' debian/changelog");
  expect(await refusal(box)).toContain('debian/changelog:3: the top entry holds a merge conflict');
  box.sh("git checkout debian/changelog; sed -i '5s/>/)/' debian/changelog");
  expect(await refusal(box)).toContain('debian/changelog:5: the trailer');
});

test('--dry-run prints the diff and changes nothing', async () => {
  const box = changed();
  const before = box.snapshot();
  const { stdout } = await box.gbp('dch', '--dry-run', '-R', '--commit', '--postedit=touch ran');
  expect(stdout).toContain('+foo (1.0-2) unstable; urgency=medium\n+\n+  * Fix the build\n');
  expect(stdout).toContain('Update changelog for 1.0-2 release');
  expect(box.snapshot()).toBe(before);
});

test('--json prints the result alone', async () => {
  const box = changed();
  const author = { name: 'Test Maintainer', email: 'maintainer@example.org' };
  expect(JSON.parse((await box.gbp('dch', '--json', '--postedit=echo noise')).stdout)).toMatchObject({
    changed: true,
    source: 'foo',
    version: '1.0-2',
    distribution: 'UNRELEASED',
    entries: [{ commit: box.git('rev-parse', 'HEAD'), author, lines: ['Fix the build'] }],
  });
  expect(JSON.parse((await box.gbp('dch', '--json')).stdout)).toMatchObject({ changed: false, entries: [] });
});

test('the editor comes first, then postedit, then a commit of the changelog alone', async () => {
  const box = changed();
  box.sh('echo staged >>foo; git add foo');
  box.env.EDITOR = 'sed -i s/1.0-2/1.0-7/';
  await box.gbp(
    'dch',
    '-R',
    '-c',
    '--commit-msg=Release %(version)s',
    '--postedit=sed -i "s/the build/$GBP_DEBIAN_VERSION/" debian/changelog',
  );
  expect(changes(box)).toEqual(['  * Fix 1.0-7']);
  expect(box.sh('git log -1 --format=%s; git status --short')).toBe('Release 1.0-7\nM  foo');
});

test.for([
  [['--spawn-editor=always'], true],
  [['--spawn-editor=snapshot', '-S'], true],
  [['--spawn-editor=never', '-R'], false],
  [['--spawn-editor=no', '-R'], false],
  [['-S'], false],
] as const)('%j opens the editor: %s', async ([args, opens]) => {
  const box = changed();
  box.env.EDITOR = 'touch edited';
  await box.gbp('dch', ...args);
  expect(box.exists('edited')).toBe(opens);
});

test('a failing hook undoes the run, but never what was typed in the editor', async () => {
  const box = changed();
  expect(await refusal(box, '-S', '--postedit=false')).toContain('postedit');
  box.env.EDITOR = 'sed -i s/build/typing/';
  await box.gbpFails('dch', '-R', '--commit', '--postedit=false');
  box.env.EDITOR = undefined;
  await box.gbp('dch', '-R', '--commit');
  expect([version(box), ...changes(box), box.git('status', '--short')]).toEqual(['1.0-2', '  * Fix the typing', '']);
});
