import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { site } from '../packages/plugin-modules/test/support/site.ts';
import { serve } from './support/http.ts';
import { commitChange, createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

/** Fills a sandbox that holds a package, and returns the arguments of a command. */
type Story = (box: Sandbox) => string[] | Promise<string[]>;

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

const dch =
  (...args: string[]): Story =>
  (box) => (commitChange(box, 'Change'), ['dch', ...args]);

const releaseWith =
  (conf: string): Story =>
  (box) => {
    box.write(`${box.home}/.release.conf`, conf);
    box.write('Makefile', 'release:\n\ttrue\n');
    box.sh('git add Makefile; git commit -qm Make');
    return ['release', 'create', '1.0', '--dry-run'];
  };

const installWith =
  (properties: string): Story =>
  async (box) => {
    const modules = site({ properties: box.cwd }, box);
    modules.module('app');
    await modules.release('app');
    box.write('uat.properties', properties);
    box.write('.git/info/exclude', '/app\n');
    return ['module', 'install', 'app', '--env', 'uat'];
  };

const nestedXml: Story = (box) => {
  const description = `<description>${'<b>'.repeat(300)}${'</b>'.repeat(300)}</description>`;
  site({}, box).module('app', { body: `${description}<publications/>` });
  return ['module', 'graph', 'app'];
};

const patched: Story = (box) => {
  box.write('debian/patches/series', 'one.patch\n');
  box.write('debian/patches/one.patch', '--- a/src/numbers.txt\n+++ b/src/numbers.txt\n@@ -1 +1 @@\n-1\n+one\n');
  box.sh('git add -A; git commit -qm Patch');
  return ['pq', 'import'];
};

const packed =
  (flags: string): Story =>
  (box) => {
    box.sh(`cd ..; mkdir top; for n in $(seq 200); do echo $n | dd of=top/holes bs=8k seek=$n status=none; done
      tar --hole-detection=raw ${flags} -czf foo-2.0.tar.gz top`);
    return ['import-orig', '--no-interactive', '../foo-2.0.tar.gz'];
  };

const redirected: Story = async (box) => {
  const tarball = readFileSync(createTarball(box, '1.1'));
  const address = await serve(({ url }, response) => {
    if (url.length < 40) response.writeHead(302, { location: `/a${url}` }).end();
    else if (url.endsWith('.gz')) response.end(tarball);
    else response.writeHead(404).end();
  });
  return ['import-orig', '--no-interactive', `${address}/foo-1.1.tar.gz`];
};

/** What is limited, the variable's ending, a value that is too low ('' for the default), and one that suffices. */
const cases: [string, string, string, string, Story][] = [
  ['a patch', 'PATCH_BYTES', '20', '1K', patched],
  ['a patched file', 'PATCH_BYTES', '70', '1K', patched],
  ['an extended header', 'VALUE_BYTES', '1K', '4K', packed(`-H posix --pax-option=comment:=${'a'.repeat(2000)}`)],
  ['a sparse map in headers', 'VALUE_BYTES', '1K', '8K', packed('-S -H gnu')],
  ['a sparse map in content', 'VALUE_BYTES', '1K', '8K', packed('-S -H posix')],
  ['a chain of redirects', 'REDIRECTS', '5', '30', redirected],
  ['a pattern', 'PATTERN_LENGTH', '', '20K', dch(`--ignore-regex=${'word|'.repeat(2100)}word`)],
  ['a snapshot number', 'DEPTH', '', '300', dch('-S', `--snapshot-number=${'('.repeat(300)}1${')'.repeat(300)}`)],
  [
    'a chain of settings',
    'DEPTH',
    '',
    '400',
    releaseWith(`[foo]\nmailto: a@example.org\nmailprg: %(0)s\n${lines(300, (n) => `${n}: %(${n + 1})s`)}300: cat`),
  ],
  ['a filled setting', 'VALUE_BYTES', '5', '1K', releaseWith('[foo]\nmailto: %(a)s\na: a@example.org\nmailprg: cat')],
  ['a Perl list', 'DEPTH', '', '400', releaseWith(`+{ URL => ${'['.repeat(300)}${']'.repeat(300)} }`)],
  ['a Perl join', 'VALUE_BYTES', '5', '1K', releaseWith("+{ URL => join('---', qw(a b c)) }")],
  ['a chain of properties', 'DEPTH', '', '400', installWith(lines(300, (n) => `p${n}=\${p${n + 1}}`))],
  ['an ivy.xml', 'DEPTH', '', '400', nestedXml],
  ['a filled property', 'VALUE_BYTES', '5', '1K', installWith('a=${b}${b}\nb=word')],
];

test.each(cases)('%s past GBPTS_MAX_%s is refused until that is raised', async (_what, ending, low, high, story) => {
  const box = sandbox();
  createPackage(box);
  const args = await story(box);
  const limit = `GBPTS_MAX_${ending}`;
  const state = () => box.snapshot().replace(/^.*\.(log|ini|json)$\n?/gm, '');
  const before = state();
  box.env[limit] = low;
  expect((await box.gbpFails(...args)).stderr).toContain(limit);
  expect(state()).toBe(before);
  box.env[limit] = high;
  await box.gbp(...args);
});
