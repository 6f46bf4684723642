import { expect, test } from 'vitest';
import { changed, changes, commitChange, one, refusal, version } from './support.ts';

test('a JavaScript module formats the entries', async () => {
  const box = changed(['Keep', 'Drop', 'Shout\n\nCloses: #1']);
  box.write(
    'debian/format.mjs',
    `export const formatChangelogEntry = async ({ commit, lines, last }) =>
      commit.subject === 'Drop' ? null : last ? [lines[0].toUpperCase(), 'two\\nlines'] : undefined;`,
  );
  await box.gbp('dch', '--customizations=debian/format.mjs');
  expect(changes(box)).toEqual(['  * Keep', '  * SHOUT (CLOSES: #1)', '    two', '    lines']);
});

test("a Python file runs in one process, with gbp's arguments and helpers", async () => {
  const box = changed(['Fix: it\n\nWhy.\nLP:#1\nThanks: Dév', 'Noise\n\nGbp-Dch: Ignore', 'Last']);
  box.write(
    '../format.py',
    `import gbp.dch
from gbp.dch import extract_bts_cmds
seen = []
def format_changelog_entry(commit, options, last_commit=False):
    print('noise')
    seen.append(commit['patchname'])
    if last_commit:
        return [' '.join(seen), commit['author'].name, commit['files']['M'][0].decode(), str(options.idlen)]
    options.full = bool(extract_bts_cmds(commit['body'].splitlines(), options)[0])
    return gbp.dch.format_changelog_entry(commit, options)
`,
  );
  await box.gbp('dch', '--customizations=../format.py');
  expect(changes(box).map((line) => line.trim())).toEqual([
    ...['* Fix: it.', 'Why.', 'Thanks to Dév (LP: #1)'],
    ...['* Fix-it Noise Last', 'Test Maintainer', 'debian/notes', '0'],
  ]);
});

test.for([
  ['a.py', 'def format_changelog_entry(*a, **k):\n    return 1 / 0', 'line 2: ZeroDivisionError'],
  ['a.py', 'def (', 'SyntaxError'],
  ['a.py', 'import os; os._exit(0)', 'ended early'],
  ['a.mjs', 'export const other = 1;', 'no function formatChangelogEntry'],
  ['a.cjs', 'module.exports = () => 7;', 'not a list of lines'],
])('the broken customization %s (%j) is explained', async ([name, code, message]) => {
  const box = changed();
  box.write(name, code);
  expect(await refusal(box, `--customizations=${name}`)).toContain(message);
});

test('a Python customization without Python names the package to install', async () => {
  const box = changed();
  box.sh(`ln -s '${process.execPath}' '${box.bin}/node'; touch format.py`);
  const { stderr } = await box.run('gbp', ['dch', '--customizations=format.py'], { env: { PATH: box.bin } });
  expect(stderr).toMatch(/^gbp:error: Cannot find the program 'python3'\n.*apt-get install python3.*\n$/);
});

test('a plugin formats, groups and reorders, and a later run joins its groups', async () => {
  const box = changed(['fix: b', 'chore: x', 'feat: a']);
  box.write(
    '../plugin.mjs',
    `export default { name: 'groups', apiVersion: 1, hooks: {
      'dch:entry'(entry) {
        const [type, text] = entry.lines[0].split(': ');
        entry.group = { feat: 'Features', fix: 'Fixes' }[type];
        entry.lines = entry.group ? [text] : [];
      },
      'dch:entries'(run) { run.entries.sort((a, b) => a.group.localeCompare(b.group)); },
    } };`,
  );
  box.usePlugin(box.path('../plugin.mjs'));
  await box.gbp('dch');
  commitChange(box, 'feat: c', one);
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  [ Features ]', '  * a', '  * c', '', '  [ Fixes ]', '  * b']);
});

test('with GBP_SAFE=1, nothing that tracked configuration names is run', async () => {
  const box = changed();
  box.write('debian/format.py', 'open("ran", "w")');
  box.write(
    'debian/gbp.conf',
    '[dch]\nsnapshot-number = open("ran", "w").write("12345")\ncustomizations = debian/format.py\npostedit = touch ran\n',
  );
  box.sh('git add debian; git commit -qm Configure');
  const { stderr } = await box.run('gbp', ['dch', '-S'], { env: { GBP_SAFE: '1' } });
  expect(stderr.match(/ignoring '/g)).toHaveLength(3);
  expect([version(box)?.slice(0, 7), box.exists('ran')]).toEqual(['1.0-2~1', false]);
  await box.gbp('dch', '-S');
  expect([version(box)?.slice(0, 7), box.exists('ran')]).toEqual(['1.0-2~5', true]);
});

test('a listener that adds a line to each entry does not bring back an ignored commit', async () => {
  const box = changed(['Mend', 'Tidy\n\nGbp-Dch: Ignore']);
  const hooks = "{ 'dch:entry'({ lines }) { lines.push('(OPS-1)'); } }";
  box.write('../acme.mjs', `export default { name: 'acme', apiVersion: 1, hooks: ${hooks} };`);
  box.usePlugin(box.path('../acme.mjs'));
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * Mend', '    (OPS-1)']);
});
