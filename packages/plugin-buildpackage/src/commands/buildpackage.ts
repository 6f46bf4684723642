import { checkUsage } from '../checks/usage.ts';
import { takeHeadStart } from '../export/head-start.ts';
import type { BuildContext } from '../options/build.ts';
import type { BuildpackageResult } from '../results/types.ts';

/** Building the working copy is for trying changes out, so branch and changes do not matter. */
function relaxed(context: BuildContext): BuildContext {
  const { options } = context;
  return options.export === 'WC' ? { ...context, options: { ...options, 'ignore-new': true } } : context;
}

export async function run(given: BuildContext): Promise<BuildpackageResult> {
  checkUsage(given);
  const context = relaxed(given);
  const headStart = await takeHeadStart(context);
  try {
    return await (await import('../build/run.ts')).checkAndBuild(context, headStart);
  } finally {
    await headStart?.stop();
  }
}
