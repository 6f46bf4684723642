import { checkAll, type Context } from '@gbp-ts/core';
import { hasUnknownOutcome } from './outcome.ts';
import { writeProgress } from './progress.ts';
import type { Progress, Step } from './types.ts';

interface Pipeline<Job> {
  readonly steps: readonly Step<Job>[];
  /** What each step is given. It usually holds `progress.state`. */
  readonly job: Job;
  /** From `readProgress`, or `{ state, done: [] }` to start. */
  readonly progress: Progress<unknown>;
  /** Where the progress is kept. The caller holds a lock, and removes the file when all is done. */
  readonly file?: string | undefined;
  /** On a terminal, each step's line comes when it ends, with its time. Not for pipelines that run side by side. */
  readonly isTimed?: boolean;
}

/** The first step of a pipeline: it reports all that would stop the remaining ones. */
export function checkStep<Job>(): Step<Job> {
  return {
    name: 'check',
    readOnly: true,
    describe: () => 'see that every step can run',
    run: (job, { remaining }) => checkAll(remaining.map((step) => (): unknown => step.check?.(job))),
  };
}

/** Long paths lose their first folders, and then the line its end, until it fits. */
function fitted(line: string, width: number): string {
  let text = line;
  for (const kept of [3, 2, 1]) {
    if (text.length > width)
      text = text.replace(new RegExp(`(?<= )…?(?:/[^/ ]+)+?((?:/[^/ ]+){${kept}})(?= |$)`, 'g'), '…$1');
  }
  return text.length > width ? `${text.slice(0, Math.max(width - 1, 20))}…` : text;
}

async function mayRepeat(
  { prompt, log }: Context<unknown>,
  description: string,
  byHand: string | undefined,
): Promise<boolean> {
  log.warn(`An earlier run stopped as it set out to ${description}, and may have done so`);
  const again = await prompt.confirm('Do it again?');
  if (!again) log.warn(`It is not done again. If it turns out to be missing, ${byHand ?? 'do it by hand'}`);
  return again;
}

/** Runs the steps that are not done yet, in order, and saves the progress around each. */
export async function runSteps<Job>(context: Context<unknown>, pipeline: Pipeline<Job>): Promise<void> {
  const { steps, job, progress, file } = pipeline;
  const { effects, log, signal } = context;
  const save = async (current: Progress<unknown>['current']): Promise<void> => {
    progress.current = current;
    if (file) await writeProgress(effects, file, progress);
  };

  const isTimed = Boolean(pipeline.isTimed) && process.stderr.isTTY && !effects.dryRun;

  async function shown(step: Step<Job>, description: string, work: () => unknown): Promise<void> {
    const line = `[${step.label ?? step.name}] ${description}`;
    if (!isTimed) {
      if (!step.readOnly) log.info(line);
      await work();
      return;
    }
    const began = performance.now();
    log.progress(line);
    await work();
    const time = ` (${((performance.now() - began) / 1000).toFixed(1)} s)`;
    log.info(fitted(line, (process.stderr.columns || Infinity) - 'gbp:info: '.length - time.length) + time);
  }

  async function attempt(step: Step<Job>, description: string, remaining: readonly Step<Job>[]): Promise<void> {
    const { name } = step;
    const { current } = progress;
    if (current && current.name !== name) progress.waiting = { ...progress.waiting, [current.name]: current.failed };
    const failed = current?.name === name ? current.failed : new Map(Object.entries(progress.waiting ?? {})).get(name);
    if (!step.atMostOnce || failed !== false || (await mayRepeat(context, description, await step.byHand?.(job)))) {
      await save({ name, failed: false });
      try {
        await shown(step, description, () => step.run(job, { isRetry: failed !== undefined, remaining }));
      } catch (error) {
        // A full disk must not hide why the step failed.
        if (!signal.aborted && !hasUnknownOutcome(error)) await save({ name, failed: true }).catch(() => undefined);
        throw error;
      }
    }
    progress.done.push(name);
    await save(undefined);
  }

  const remaining = steps.filter(({ name }) => !progress.done.includes(name));
  for (let step; (step = remaining.shift());) {
    const description = step.describe(job);
    if (description === undefined) progress.done.push(step.name);
    else if (step.readOnly) await shown(step, description, step.run.bind(step, job, { isRetry: false, remaining }));
    else await effects.perform(description, attempt.bind(undefined, step, description, remaining));
  }
}
