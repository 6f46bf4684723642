import { GbpError, parseIni, splitShell, quoteShell } from '@gbp-ts/core';
import { configMistakes, loadConfig, locateRepository, resolveOptions } from '@gbp-ts/core/host';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { parseList } from '../src/config/list.ts';

const declarations = {
  'debian-branch': { type: 'string', default: 'master', description: '' },
  'id-length': { type: 'integer', default: 0, description: '' },
  full: { type: 'boolean', description: '' },
  filter: { type: 'list', description: '' },
  postedit: { type: 'string', hook: 'dch:postedit', description: '' },
  postclone: { type: 'string', executes: 'user-only', description: '' },
} as const;

async function configured(files: Record<string, string | Buffer>, { env = {}, flags = {} } = {}) {
  const box = sandbox();
  box.git('init', '-q');
  for (const [path, content] of Object.entries(files)) box.write(path.replace('~', box.home), content);
  const variables = { ...box.env, ...env };
  const config = loadConfig(box.cwd, variables, await locateRepository(box.cwd, variables));
  const known = { sections: new Set(['dch']), keys: new Set(Object.keys(declarations)) };
  return {
    ...resolveOptions(declarations, { section: 'dch', flags: new Map(Object.entries(flags)), config, env: variables }),
    mistakes: configMistakes(config, ['dch'], known, variables).join('\n'),
  };
}

const branch = (name: string, section = 'DEFAULT') => `[${section}]\ndebian-branch = ${name}\n`;

test('each location beats those before it, and a value remembers its file and line', async () => {
  const paths = ['~/.gbp.conf', '.gbp.conf', 'debian/gbp.conf', '.git/gbp.conf'];
  for (const [index, path] of paths.entries()) {
    const files = Object.fromEntries(paths.slice(0, index + 1).map((name) => [name, branch(name)]));
    const { values, origins } = await configured(files);
    expect(values['debian-branch']).toBe(path);
    expect(origins.get('debian-branch')).toMatchObject({
      file: expect.stringContaining(path.replace('~', 'home')),
      line: 2,
    });
  }
});

test("a command's section beats an old-style one, which beats any DEFAULT", async () => {
  const files = { 'debian/gbp.conf': branch('default'), '~/.gbp.conf': branch('old', 'git-dch') };
  const old = await configured(files);
  expect(old.values['debian-branch']).toBe('old');
  expect(old.mistakes).toContain('rename it to [dch]');
  files['~/.gbp.conf'] = branch('own', 'dch') + branch('old', 'gbp-dch');
  expect((await configured(files)).values['debian-branch']).toBe('own');
});

test('GBP_CONF_FILES replaces the locations', async () => {
  const files = { 'debian/gbp.conf': '[dch]\nfull = True', other: branch('other') };
  const { values } = await configured(files, { env: { GBP_CONF_FILES: 'missing:%(top_dir)s/other' } });
  expect(values).toMatchObject({ 'debian-branch': 'other', full: false });
});

test('flags beat the files, and add to a list', async () => {
  const files = { 'debian/gbp.conf': "[dch]\nid-length = junk\nfilter = [\n  'a',  # why\n  \"b\" 'c',\n]\n" };
  const { values } = await configured(files, { flags: { 'id-length': ['7'], filter: ['[d]'] } });
  expect(values).toMatchObject({ 'id-length': 7, filter: ['a', 'bc', '[d]'] });
});

const plain = '# café\n[dch]\nfull: yes\nPostedit = a; b # c\n\td\n';
test.each([
  ['a byte-order mark and CRLF', Buffer.from(`\uFEFF${plain.replaceAll('\n', ' \r\n')}`)],
  ['Latin-1', Buffer.from(plain, 'latin1')],
  ['UTF-16', Buffer.from(`\uFEFF${plain}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(plain, 'utf16le').swap16()],
  ['no last newline', Buffer.from(plain.trimEnd())],
])('a file with %s reads like a plain one', async (_form, bytes) => {
  expect((await configured({ 'debian/gbp.conf': bytes })).values).toMatchObject({
    full: true,
    postedit: 'a; b # c\nd',
  });
});

test('mistakes are named with their place and the likely meaning', async () => {
  const text = '[default]\n[dch]\ndebian_branch = a\ngit-debian-branch = b\nid-length = 1\n[dch]\nid-length = 2\n';
  const { mistakes, values } = await configured({ 'debian/gbp.conf': text });
  expect(mistakes).toMatch(/gbp.conf:1: \[default\].*\[DEFAULT\]/);
  expect(mistakes).toMatch(/gbp.conf:3: 'debian_branch'.*'debian-branch'/);
  expect(mistakes).toMatch(/gbp.conf:4: 'git-debian-branch'.*'debian-branch'/);
  expect(mistakes).toMatch(/gbp.conf:6: \[dch\] is repeated[^]*gbp.conf:7: 'id-length' is repeated/);
  expect(values['id-length']).toBe(2);
});

test.each(['id-length = seven', 'full = maybe', 'filter = [open("x", "w").name]', 'junk'])(
  '%s is refused with its line',
  async (line) => {
    const refusal = { exitCode: 3, message: expect.stringContaining('debian/gbp.conf:2') };
    await expect(configured({ 'debian/gbp.conf': `[dch]\n${line}\n` })).rejects.toMatchObject(refusal);
  },
);

test('tracked files cannot set a user-only hook, nor any hook under GBP_SAFE', async () => {
  const hooks = (name: string) => `[dch]\npostedit = ${name}\npostclone = ${name}\n`;
  const files = { '~/.gbp.conf': hooks('mine'), 'debian/gbp.conf': hooks('theirs') };
  expect((await configured(files)).values).toMatchObject({ postedit: 'theirs', postclone: 'mine' });
  const safe = await configured(files, { env: { GBP_SAFE: '1' } });
  expect(safe.values).toMatchObject({ postedit: 'mine', postclone: 'mine' });
  expect(safe.warnings.join()).toContain("ignoring 'postedit'");
});

test('any text is parsed or refused with an explanation', () => {
  const unit = fc.constantFrom('[', ']', 'a', '=', ':', '\n', ' ', '#', "'", '"', '\\', ',', '\0', '\r', 'é');
  const survives = (text: string) => {
    parseList(`[${text}`);
    for (const parse of [() => parseIni(Buffer.from(text), 'file'), () => splitShell(text)]) {
      try {
        parse();
      } catch (error) {
        expect(error).toBeInstanceOf(GbpError);
      }
    }
  };
  fc.assert(fc.property(fc.string({ unit, maxLength: 40 }), survives), { seed: 1, numRuns: 2000 });
});

test('quoted words split back to themselves', () => {
  const roundTrips = (words: string[]) => void expect(splitShell(words.map(quoteShell).join(' '))).toEqual(words);
  fc.assert(fc.property(fc.array(fc.string()), roundTrips), { seed: 1 });
});
