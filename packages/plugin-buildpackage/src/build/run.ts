import type { HeadStart } from '../export/head-start.ts';
import type { BuildContext } from '../options/build.ts';
import { report, type Outcome } from '../results/report.ts';
import type { BuildpackageResult } from '../results/types.ts';
import { createTag, finishTag, nothingBuilt } from '../tag/create.ts';
import { notify } from './notify.ts';
import { preflight } from './preflight.ts';
import { runBuild } from './steps.ts';

export async function checkAndBuild(
  context: BuildContext,
  headStart: HeadStart | undefined,
): Promise<BuildpackageResult> {
  const { subject, tag, build, warnings } = await preflight(context);
  for (const warning of warnings) context.log.warn(warning);

  const tagOnly = async (): Promise<Outcome> => {
    if (tag) await createTag(context, tag, nothingBuilt);
    return { ...nothingBuilt, source: subject.source, commit: tag?.event.commit, tag: tag?.event.tag };
  };
  const outcome = build
    ? await runBuild(context, subject, { ...build, headStart }, tag).catch(async (error: unknown) => {
        if (!context.signal.aborted) await notify(context, subject.source, 'failed').catch(() => undefined);
        throw error;
      })
    : await tagOnly();
  const result = await report(context, outcome);
  if (tag) await finishTag(context, tag);
  if (build) await notify(context, outcome.source, 'succeeded');
  return result;
}
