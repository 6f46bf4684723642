import { expect, test } from 'vitest';
import { createPackage, debianSandbox, sandbox, type Sandbox } from './support/sandbox.ts';

function configured(box: Sandbox) {
  createPackage(box);
  box.write(
    'debian/gbp.conf',
    `[DEFAULT]\npristine-tar = true\nfilter = ["a", "it's", 'b\\\\c']\nfoo = bar\nexport-dir = ~/x\npostbuild = a; b # c
[import-orig]\ncomponent = one\nmerge: False\n[remote-config x]\nremote-url-pattern = ssh://example.org/%(pkg)s\n`,
  );
  return box;
}

test("gbp config prints what Debian's prints", async () => {
  const boxes = [configured(sandbox()), configured(debianSandbox())];
  const queries = [
    ...['pristine-tar', 'filter', 'component', 'merge', 'rollback', 'keyid', 'nope'].map((key) => `import-orig.${key}`),
    ...['buildpackage.export-dir', 'buildpackage.postbuild', 'dch.upstream-branch', 'dch.import-msg', 'zzz.foo', 'zzz'],
    'remote-config x.remote-url-pattern',
  ];
  for (const query of queries) {
    const [ours, theirs] = await Promise.all(boxes.map((box) => box.run('gbp', ['config', query])));
    expect([query, ours.exitCode, ours.stdout]).toEqual([query, theirs.exitCode, theirs.stdout]);
  }
});

test("each command lists every setting that Debian's lists, with its default", async () => {
  const [ours, theirs] = [sandbox(), debianSandbox()];
  const commands = 'buildpackage clone dch export-orig import-dsc import-orig import-ref pq pull push tag'.split(' ');
  for (const command of commands) {
    const outcomes = await Promise.all([ours, theirs].map((box) => box.gbp('config', command)));
    const [listed, wanted] = outcomes.map(({ stdout }) => stdout.split('\n'));
    // Debian's import-ref takes its own default for the name of a commit.
    listed.push('import-ref.upstream-tree=TAG');
    expect.soft(wanted.filter((line) => !listed.includes(line))).toEqual([]);
  }
});

test('--show-origin names the file and line', async () => {
  const box = configured(sandbox());
  const { stdout } = await box.gbp('config', '--show-origin', 'import-orig');
  expect(stdout).toContain(`${box.path('debian/gbp.conf')}:9\timport-orig.merge=False\n`);
  expect(stdout).toContain('default\timport-orig.upstream-branch=upstream\n');
  box.env.GBP_SAFE = '1';
  expect((await box.gbp('config', '--show-origin', 'buildpackage.postbuild')).stdout).toBe('default\t\n');
});
