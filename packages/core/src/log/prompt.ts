import { GbpError } from '../errors.ts';
import { isTerminal } from './output.ts';
import { withoutProgress } from './progress.ts';

export interface Prompter {
  /** Whether there is a terminal to ask on. Where there is none, a question gets its fallback. */
  readonly available: boolean;
  ask(question: string, fallback?: string): Promise<string>;
  confirm(question: string, fallback?: boolean): Promise<boolean>;
}

export function createPrompter(signal: AbortSignal): Prompter {
  async function readAnswer(question: string): Promise<string> {
    if (!isTerminal(0)) return '';
    const { createInterface } = await import('node:readline/promises');
    // The terminal edits the line itself, so Ctrl-C stays a signal.
    const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
    const ended = new Promise<never>((_resolve, reject) => {
      lines.once('close', () => {
        reject(new GbpError('no-answer', `No answer to: ${question}`, 'Answer it, or pass the value as an option.'));
      });
    });
    try {
      return (await withoutProgress(() => Promise.race([lines.question(question, { signal }), ended]))).trim();
    } finally {
      lines.close();
    }
  }

  return {
    get available(): boolean {
      return isTerminal(0);
    },
    async ask(question, fallback = ''): Promise<string> {
      return (await readAnswer(`${question} [${fallback}] `)) || fallback;
    },
    async confirm(question, fallback = false): Promise<boolean> {
      const answer = await readAnswer(`${question} [${fallback ? 'Y/n' : 'y/N'}] `);
      return answer ? /^y(es)?$/i.test(answer) : fallback;
    },
  };
}
