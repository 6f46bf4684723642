import type { HeadStart } from '../export/head-start.ts';
import type { BuildContext } from '../options/build.ts';
import { report } from '../results/report.ts';
import { createTag, finishTag, nothingBuilt } from '../tag/create.ts';
import { notify } from './notify.ts';
import { preflight } from './preflight.ts';
import { runBuild } from './steps.ts';

export async function checkAndBuild(context: BuildContext, headStart: HeadStart | undefined): Promise<void> {
  const { subject, tag, build, warnings } = await preflight(context);
  for (const warning of warnings) context.log.warn(warning);

  if (build) {
    const outcome = await runBuild(context, subject, { ...build, headStart }, tag).catch(async (error: unknown) => {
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
