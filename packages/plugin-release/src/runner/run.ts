import { checkAll, type Context } from '@gbp-ts/core';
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

async function mayRepeat(
  { prompt, log }: Context<unknown>,
  description: string,
  byHand: string | undefined,
): Promise<boolean> {
  log.warn(`An earlier run was killed as it set out to ${description}, and may have done so`);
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

  async function attempt(step: Step<Job>, description: string, remaining: readonly Step<Job>[]): Promise<void> {
    const { name } = step;
    const earlier = progress.current?.name === name ? progress.current : undefined;
    if (
      !step.atMostOnce ||
      !earlier ||
      earlier.failed ||
      (await mayRepeat(context, description, await step.byHand?.(job)))
    ) {
      await save({ name, failed: false });
      log.info(`[${name}] ${description}`);
      try {
        await step.run(job, { isRetry: earlier !== undefined, remaining });
      } catch (error) {
        // A full disk must not hide why the step failed.
        if (!signal.aborted) await save({ name, failed: true }).catch(() => undefined);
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
    else if (step.readOnly) await step.run(job, { isRetry: false, remaining });
    else await effects.perform(description, attempt.bind(undefined, step, description, remaining));
  }
}
