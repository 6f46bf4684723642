import { fstatSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Context } from '@gbp-ts/core';

/** A pipe that stays open and silent, as under some CI runners, must not hold a release up. */
const patience = 1000;
let pipedLines: Promise<string[]> | undefined;

function readPipedLines(): Promise<string[]> {
  if (fstatSync(0).isCharacterDevice()) return Promise.resolve([]);
  const lines: string[] = [];
  return new Promise((resolve) => {
    createInterface({ input: process.stdin, signal: AbortSignal.timeout(patience) })
      .on('line', (line) => lines.length < 2 && lines.push(line.trim()))
      .on('close', () => {
        process.stdin.destroy();
        resolve(lines);
      });
  });
}

/** Asks on the terminal. Wrapper scripts pipe their answers in, a line for each question. */
export async function ask({ prompt }: Context<unknown>, question: string, fallback: string): Promise<string> {
  if (prompt.available) return prompt.ask(question, fallback);
  return (await (pipedLines ??= readPipedLines())).shift() || fallback;
}
