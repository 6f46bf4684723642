import fc from 'fast-check';

// Random packages, histories and options. They keep clear of the inputs in docs/differences-from-gbp.md.

const pick = fc.constantFrom;
const sometimes = <T>(value: fc.Arbitrary<T>, oneIn: number) =>
  fc.oneof(
    { weight: oneIn - 1, arbitrary: fc.constant([] as T[]) },
    { weight: 1, arbitrary: value.map((one) => [one]) },
  );

const maintainer = 'Test Maintainer <maintainer@example.org>';
const authors = [
  maintainer,
  'Dev One <one@example.org>',
  'Dév Twö <two@example.org>',
  "O'Dev, Three (QA) <3@example.org>",
];

const words = fc
  .array(
    pick(
      'Fix',
      'the',
      'build',
      'd/rules:',
      'größe',
      '--force',
      '`x`',
      '$HOME',
      '"it"',
      '日本',
      '🙂',
      '%s',
      'ÉTÉ',
      'a\\n',
      '(x)',
      'now.',
    ),
    {
      minLength: 1,
      maxLength: 16,
      size: 'max',
    },
  )
  .map((list) => list.join(' '));

const textLine = fc.oneof(
  { weight: 3, arbitrary: words },
  {
    weight: 2,
    arbitrary: pick(
      '',
      '- an item',
      '  indented',
      '* starred ',
      '\ttabbed',
      'Signed-off-by: Dev One',
      'Closes nothing',
      'Closes: none',
    ),
  },
);

/** `@` stands for a number that no other bug has. */
const bugLine = pick(
  'Closes: #@',
  'Closes: #@, #@',
  'closes: @',
  'Closes: Bug#@',
  'LP: #@',
  'LP: #@ #@',
  'Closes: #@ and #@',
  'Closes:  issue@.',
  'Fixes: ex-@',
);

const message = fc
  .tuple(
    words,
    sometimes(words, 8),
    fc.array(textLine, { maxLength: 3 }),
    fc.array(bugLine, { maxLength: 2 }),
    sometimes(pick('Thanks: Dev One', 'thanks: Dév Twö for the patch'), 4),
    sometimes(pick('Gbp-Dch: Ignore', 'Git-Dch: Full', 'Gbp-Dch: full', 'Gbp-Dch: Short', 'Git-Dch: ignore'), 3),
  )
  .map(([subject, more, ...body]) => [subject, ...more, '', ...body.flat()].join('\n'));

const commit = fc.record({
  message,
  author: pick(...authors),
  path: pick('debian/notes', 'debian/notes', 'src/notes'),
});

const options = fc
  .tuple(
    sometimes(pick('--snapshot', '-R', '-R'), 2),
    sometimes(pick('--nmu', '--qa', '--team', '--bpo', '--security', '--local=~acme', '-l+local', '-N9:9-1'), 3),
    sometimes(pick('-Dexperimental', '--distribution=bookworm-security', '--distribution=noble'), 5),
    sometimes(pick('-Uhigh', '--urgency=low'), 6),
    sometimes(pick('--full'), 3),
    sometimes(
      pick('--no-meta', '--meta-closes=Fixes|LP', '--meta-closes-bugnum=(?:bug|issue)?\\#?\\s?(?:ex-)?\\d+'),
      5,
    ),
    sometimes(pick('--id-length=7', '--id-length=40'), 4),
    sometimes(
      pick('--ignore-regex=Signed-off-by:', '--ignore-regex=(?i)(?P<x>fix|the)\\b', '--ignore-regex=\\w+\\Z'),
      4,
    ),
    sometimes(pick('--no-multimaint', '--no-multimaint-merge'), 3),
    sometimes(pick('--git-author'), 5),
    sometimes(pick('--dch-opt=--vendor=Ubuntu'), 5),
    sometimes(pick('--dch-opt=--mainttrailer', '--dch-opt=-M', '--dch-opt=-m', '--dch-opt=--upstream'), 5),
    sometimes(pick('--snapshot-number=snapshot * 2 + 7 // 2', '--snapshot-number=len(os.sep * 12)'), 4),
    sometimes(pick('--git-log=--first-parent', '--git-log=--no-merges -2', 'debian/'), 5),
  )
  .map((groups) => groups.flat());

const round = fc.record({
  commits: fc.array(commit, { minLength: 1, maxLength: 4 }),
  merged: sometimes(commit, 5),
  options,
});

export const story = fc.record({
  version: pick(
    ...[
      '1.0-1',
      '1.0-1',
      '1:1.0-9',
      '1.0-2.1',
      '1.0-1~exp1',
      '1.0-1~bpo11+1',
      '1.0-1+deb12u1',
      '1.0-0ubuntu3',
      '1.0-1build1',
    ],
    ...['1.0-09', '1.0-1~acme2', '1.0-1~', '1.0', '1.0+nmu1', '2:0.9', '1.0a', '20240101'],
  ),
  distribution: pick('unstable', 'unstable', 'experimental', 'UNRELEASED'),
  imported: sometimes(pick('1.1', '2.0~rc1'), 4),
  env: pick(
    {},
    {},
    { DEBFULLNAME: undefined, DEBEMAIL: 'Dev One <one@example.org>' },
    { DEBFULLNAME: undefined, DEBEMAIL: undefined, NAME: 'Dév Twö', EMAIL: 'two@example.org' },
    { DEBFULLNAME: undefined, NAME: 'Unused', EMAIL: 'Dev Four <unused@example.org>' },
  ),
  rounds: fc.array(round, { minLength: 1, maxLength: 2 }),
});

export type Story = typeof story extends fc.Arbitrary<infer Value> ? Value : never;
