import { expect, test } from 'vitest';
import { Formatter } from '../src/entries/format.ts';
import { splitMessage } from '../src/history/message.ts';
import { options } from '../src/options.ts';
import { changed, changes, commitChange, one, two } from './support.ts';

function format(message: string, given = {}) {
  const defaults = { full: false, meta: true, 'id-length': 0, 'ignore-regex': '' };
  const patterns = {
    'meta-closes': options['meta-closes'].default,
    'meta-closes-bugnum': options['meta-closes-bugnum'].default,
  };
  return new Formatter({ ...defaults, ...patterns, ...given }).format({ id: 'abcdef0123', ...splitMessage(message) });
}

test.for([
  ['Closes: #111111 (since 2.4 in 2023)', '(Closes: #111111)'],
  ['Closes: #1, 2.4 only', '(Closes: #1)'],
  ['Closes: #1, 3 of them', '(Closes: #1)'],
  ['Closes: #1 2023', '(Closes: #1)'],
  ['Closes: 1 2, Bug#3 and #4.', '(Closes: 1, 2, Bug#3, #4)'],
  ['Closes: #1, LP: #1', '(Closes: #1) (LP: #1)'],
  ['LP:#1', '(LP: #1)'],
  ['Closes: #1\ncloses: 1\nCloses: #2', '(Closes: #1, #2)'],
  ['Closes: https://bugs.debian.org/1, <https://bugs.debian.org/cgi-bin/bugreport.cgi?bug=2#10>', '(Closes: #1, #2)'],
  ['Closes: https://bugs.launchpad.net/ubuntu/+source/foo2/+bug/3', '(LP: #3)'],
  ['Closes: https://example.org/issues/12\nCloses: #1', '(Closes: #1)'],
])('%j closes %s', ([tags, expected]) => {
  expect(format(`Fix\n\n${tags}`)).toEqual([`Fix ${expected}`]);
});

test.for([
  ['Fix (Closes: #1)\n\nCloses: #1, #2', {}, ['Fix (Closes: #1) (Closes: #2)']],
  ['Fix\n\ngbp-dch:ignore', {}, []],
  ['Fix\n\nThanks: A\nthanks:B\nThanks: A', {}, ['Fix.', 'Thanks to A', 'Thanks to B']],
  ['Fix\nit\r\n\r\nWhy.\r\nGIT-DCH: Full\r\n', {}, ['Fix it.', 'Why.']],
  ['Fix\n\nWhy.\nGbp-Dch: Short', { full: true }, ['Fix']],
  [
    'Fix\n\nwhy\nAcked-by: A\nNot Acked-by: B',
    { full: true, 'ignore-regex': '(?i)acked' },
    ['Fix', 'why', 'Not Acked-by: B'],
  ],
  ['Fix\n\nCloses: #1\nThanks: A', { meta: false, 'id-length': 4 }, ['[abcd] Fix']],
  [
    'Fix\n\nFixes: bug EX-1, ex-2b',
    { 'meta-closes': 'Fixes', 'meta-closes-bugnum': '(?:bug )?(?P<id>ex-\\d+)' },
    ['Fix (Fixes: EX-1, ex-2)'],
  ],
  [`${'é'.repeat(64)}\n\nCloses: #1`, {}, [`${'é'.repeat(64)}`, '(Closes: #1)']],
  ['Fix\r -- A <a@example.org>', {}, ['Fix  -- A <a@example.org>']],
] as const)('%j with %j', ([message, given, expected]) => {
  expect(format(message, given)).toEqual(expected);
});

test.for([
  [[], ['  [ Dev One ]', '  * A', '  * C', '', '  [ bot[x] ]', '  * B']],
  [['--no-multimaint-merge'], ['  [ Dev One ]', '  * A', '', '  [ bot[x] ]', '  * B', '', '  [ Dev One ]', '  * C']],
  [['--no-multimaint'], ['  * A', '  * B', '  * C']],
])('authors with %j, over two runs', async ([args, expected]) => {
  const box = changed([]);
  commitChange(box, 'A', one);
  commitChange(box, 'B', 'bot[x] <bot@example.org>');
  await box.gbp('dch', '--commit', ...args);
  commitChange(box, 'C', one);
  await box.gbp('dch', ...args);
  expect(changes(box)).toEqual(expected);
});

test('--mailmap joins the spellings of an author', async () => {
  const box = changed([]);
  commitChange(box, 'A', two);
  commitChange(box, 'B', 'dev2 <old@example.org>');
  box.write('.mailmap', `${two} <old@example.org>\n`);
  await box.gbp('dch', '--mailmap');
  expect(changes(box)).toEqual(['  [ Dév Twö ]', '  * A', '  * B']);
});

test('--wrap keeps lines within 80 columns', async () => {
  const words = (count: number) => 'word '.repeat(count);
  const box = changed([`${words(13)}(Closes: #123456)\n\n- ${words(16)}end`]);
  await box.gbp('dch', '--wrap', '--full');
  expect(changes(box)).toEqual([
    `  * ${words(12)}word`,
    '    (Closes: #123456)',
    `    - ${words(14)}word`,
    '      word end',
  ]);
});
