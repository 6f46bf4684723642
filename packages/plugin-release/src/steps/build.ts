import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText, readIfPresent } from '@gbp-ts/core';
import { buildTree } from '../build/outputs.ts';
import { checkPrograms, hostsOf } from '../build/run.ts';
import { recipeFor } from '../build/systems.ts';
import { newestNews } from '../formats/news.ts';
import { recipients } from '../mail/route.ts';
import type { Job } from '../pipeline/job.ts';
import type { Step } from '../runner/types.ts';

const where = (job: Job): string => (hostsOf(job).length > 0 ? ` on ${hostsOf(job).join(', ')}` : '');
const checkBuild = async (job: Job): Promise<void> => checkPrograms(job, recipeFor(job, await job.preview()));

async function keep(job: Job, tree: string): Promise<string> {
  const kept = join(job.home, `test-${job.label}`);
  await job.context.effects.remove(kept);
  mkdirSync(job.home, { recursive: true });
  renameSync(tree, kept);
  job.context.log.info(`The test build stays in ${kept}`);
  return kept;
}

async function exportAfresh(job: Job): Promise<void> {
  await job.context.effects.remove(dirname(job.tree));
  await job.context.effects.makeDirectory(dirname(job.tree));
  await (await job.source()).export(await job.taggedRevision(), job.tree);
}

export const testBuild: Step<Job> = {
  name: 'test-build',
  describe: (job) =>
    job.choices.test === false && job.mode !== 'test' ? undefined : `try a build in a clean environment${where(job)}`,
  // The step 'build' makes this check where it follows.
  check: (job) => job.mode === 'test' && checkBuild(job),
  async run(job) {
    const tree = await job.preview();
    await buildTree(job, job.choices.keeptest ? await keep(job, tree) : tree);
  },
};

export const exportSources: Step<Job> = {
  name: 'export',
  describe: ({ plan, revision }) => `export ${plan.tag?.name ?? revision.id.slice(0, 12)} from ${plan.source ?? ''}`,
  run: exportAfresh,
};

export const build: Step<Job> = {
  name: 'build',
  describe: (job) => `build the exported sources${where(job)}`,
  check: checkBuild,
  async run(job, { isRetry }) {
    // Make would take a file that a killed compiler left half written for a finished one.
    if (isRetry) await exportAfresh(job);
    job.state.built = await buildTree(job, job.tree);
    const news =
      recipients(job.settings).length > 0 && readIfPresent(join(job.tree, job.settings.get('news') ?? 'NEWS'));
    job.state.news = news ? newestNews(decodeText(news)) : undefined;
  },
};
