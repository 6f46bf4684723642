import { errorMessage, GbpError, readLimit } from '@gbp-ts/core';
import type { DchContext } from '../options.ts';
import { lastLine, pythonArguments } from '../python/program.ts';
import { evaluateArithmetic, type Variables } from './arithmetic.ts';

const evaluator = `
import json, os, re, time
expression, names = json.load(sys.stdin)
print()
print(int(eval(expression.strip(), dict(names, os=os, re=re, sys=sys, time=time))))
`;

function badExpression(expression: string, reason: string): GbpError {
  return new GbpError(
    'bad-snapshot-number',
    `Cannot use '${expression.slice(0, 200)}' as the snapshot number: ${reason}`,
    "Give an expression for a whole number, such as 'snapshot + 1' or 'commits'.",
  );
}

async function evaluateInPython({ run, repository }: DchContext, expression: string, names: object): Promise<string> {
  const input = JSON.stringify([expression, names]);
  const result = await run('python3', pythonArguments(evaluator), { input, cwd: repository.root, check: false });
  if (result.exitCode !== 0) throw badExpression(expression, lastLine(result.stderr));
  return lastLine(result.text);
}

/**
 * The number's digits.
 * @param texts Further names, which only Python can use.
 */
export async function evaluateSnapshotNumber(
  context: DchContext,
  expression: string,
  numbers: Variables,
  texts: Readonly<Record<string, string>>,
): Promise<string> {
  const deepest = readLimit(context.env, 'GBPTS_MAX_DEPTH');
  let value: number | undefined;
  try {
    value = evaluateArithmetic(expression, numbers, deepest);
  } catch (error) {
    throw badExpression(expression, errorMessage(error));
  }
  const digits = value?.toString() ?? (await evaluateInPython(context, expression, { ...numbers, ...texts }));
  if (!/^\d+$/.test(digits)) throw badExpression(expression, `it gives ${digits}`);
  return digits;
}
