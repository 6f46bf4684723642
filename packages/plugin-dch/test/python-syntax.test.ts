import { execFileSync } from 'node:child_process';
import { GbpError } from '@gbp-ts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compilePattern } from '../src/python/pattern.ts';
import { evaluateArithmetic } from '../src/snapshot/arithmetic.ts';

/** What a Python expression gives for each `x`; `'error'` where it raises. */
function inPython(expression: string, inputs: unknown[]): unknown[] {
  const script = `import json, re, sys
def attempt(x):
    try: return ${expression}
    except Exception: return 'error'
print(json.dumps([attempt(x) for x in json.load(sys.stdin)]))`;
  return JSON.parse(
    execFileSync('python3', ['-W', 'ignore', '-c', script], { input: JSON.stringify(inputs), encoding: 'utf8' }),
  );
}

const joined = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((list) => list.join(''));

test("patterns match what they match in Python's re", () => {
  const pieces = String.raw`a b É - # . \w \W \d \s \b \# \- \x41 \Z \A ^ $ | * + ? *? {,2} {2} { } ] [a-c] [^\W\d] []a] [\w-] (a) (?:b|a) (?P<n>\w)(?P=n) (?i:a[b-c]) (?=a) (?<!b) (?#c)`;
  const pattern = fc
    .tuple(fc.constantFrom('', '', '(?i)', '(?x) ', '(?a)'), joined(...pieces.split(' ')))
    .map((parts) => parts.join(''));
  const cases = fc.sample(fc.tuple(pattern, joined(...'aabAB1 -#]{_', 'aa', 'É')), { seed: 1, numRuns: 4000 });
  const expected = inPython('(re.search(*x) or [None])[0]', cases);
  for (const [index, [source, text]] of cases.entries()) {
    if (expected[index] === 'error') continue;
    expect(compilePattern(source, 'test').exec(text)?.[0] ?? null, `${source} on ${text}`).toBe(expected[index]);
  }
});

test('any pattern is compiled or refused with a reason', () => {
  const property = fc.property(joined(...'\\()[]{}?*+|^-<>=!:#,Pix1uN🙂', '(?', '(?P'), (source) => {
    try {
      expect(compilePattern(source, 'test')).toBeInstanceOf(RegExp);
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('arithmetic gives what Python gives', () => {
  const operand = fc.constantFrom('snapshot', '0', '2', '7', '1.5', '-3', '(2', '4)', '(1 - snapshot)', '');
  const expression = fc
    .tuple(
      operand,
      fc.array(fc.tuple(fc.constantFrom('+', '-', '*', '/', '//', '%'), operand), { maxLength: 4 }),
      fc.constantFrom('', '** 2', '** -1'),
    )
    .map((parts) => parts.flat(2).join(' '));
  const cases = fc.sample(expression, { seed: 1, numRuns: 2000 });
  const ours = cases.map((text) => {
    try {
      return [text, evaluateArithmetic(text, { snapshot: 5 }, 256)];
    } catch {
      return [text, 'error'];
    }
  });
  expect(ours).toEqual(inPython("int(eval(x, {'snapshot': 5}))", cases).map((value, index) => [cases[index], value]));
  expect(() => evaluateArithmetic('('.repeat(100_000), {}, 256)).toThrow('GBPTS_MAX_DEPTH');
});
