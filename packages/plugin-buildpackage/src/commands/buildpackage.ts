import { notify } from '../build/notify.ts';
import { preflight } from '../build/preflight.ts';
import { runBuild } from '../build/steps.ts';
import { checkUsage } from '../checks/usage.ts';
import type { BuildContext } from '../options/build.ts';
import { report } from '../results/report.ts';
import { createTag, finishTag, nothingBuilt } from '../tag/create.ts';

/** Building the working copy is for trying changes out, so branch and changes do not matter. */
function relaxed(context: BuildContext): BuildContext {
  const { options } = context;
  return options.export === 'WC' ? { ...context, options: { ...options, 'ignore-new': true } } : context;
}

export async function run(given: BuildContext): Promise<void> {
  checkUsage(given);
  const context = relaxed(given);
  const { subject, tag, build, warnings } = await preflight(context);
  for (const warning of warnings) context.log.warn(warning);

  if (build) {
    const outcome = await runBuild(context, subject, build, tag).catch(async (error: unknown) => {
      if (!context.signal.aborted) await notify(context, subject.source, 'failed').catch(() => undefined);
      throw error;
    });
    await report(context, outcome);
    if (tag) await finishTag(context, tag);
    await notify(context, outcome.source, 'succeeded');
  } else if (tag) {
    await createTag(context, tag, nothingBuilt);
    await report(context, { ...nothingBuilt, source: subject.source, commit: tag.event.commit, tag: tag.event.tag });
    await finishTag(context, tag);
  }
}
