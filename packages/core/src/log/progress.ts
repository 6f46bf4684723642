import type { Logger } from './logger.ts';
import { clearStatus, isTerminal } from './output.ts';
import type { Amount } from './progress-line.ts';

export type { Amount } from './progress-line.ts';

/** Quick steps show nothing, so that the terminal does not flicker. */
const firstDelay = 400;
const interval = 150;

/** There is one line, and the step that began last has it. */
const steps: symbol[] = [];
let pauses = 0;

/**
 * On a terminal, shows one line while `work` runs: the step, and with a total a bar and the time left.
 * @param measure Asked a few times a second how far the work is.
 */
export async function withProgress<Result>(
  log: Logger,
  step: string,
  work: () => Promise<Result>,
  measure: () => Amount | undefined = (): undefined => undefined,
): Promise<Result> {
  if (!isTerminal(2)) return work();
  const began = Date.now();
  const id = Symbol(step);
  const draw = async (): Promise<void> => {
    const { progressLine } = await import('./progress-line.ts');
    if (pauses > 0 || steps.at(-1) !== id) return;
    log.progress(progressLine(step, measure(), (Date.now() - began) / 1000, process.stderr.columns || 80));
  };
  const timer = setInterval(() => {
    // What is measured, such as a file, may be gone. That is no reason to stop the work.
    if (Date.now() - began >= firstDelay) draw().catch((): void => undefined);
  }, interval).unref();
  steps.push(id);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    if (steps.at(-1) === id) log.progress('');
    steps.splice(steps.indexOf(id), 1);
  }
}

/** Keeps the line away while a program or a question has the terminal. */
export async function withoutProgress<Result>(work: () => Promise<Result>): Promise<Result> {
  clearStatus();
  pauses++;
  try {
    return await work();
  } finally {
    pauses--;
  }
}
