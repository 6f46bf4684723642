import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkAll, namesIn } from '@gbp-ts/core';
import { buildTree } from '../build/outputs.ts';
import { checkPrograms } from '../build/programs.ts';
import { hostsOf } from '../build/run.ts';
import { sourcesIn } from '../build/sources.ts';
import { recipeFor, scratchOf } from '../build/systems.ts';
import { notesInTree } from '../notes/notes.ts';
import type { Job } from '../pipeline/job.ts';
import { discard } from '../pipeline/unfinished.ts';
import type { Step } from '../runner/types.ts';
import { checkDeclaredVersion } from '../version/check.ts';
import { declaredVersion } from '../version/declared.ts';

const where = (job: Job): string => (hostsOf(job).length > 0 ? ` on ${hostsOf(job).join(', ')}` : '');
const how = ({ recipe }: Job): string => (recipe ? ` with ${recipe.title}` : '');

async function checkBuild(job: Job): Promise<void> {
  const tree = await job.preview();
  const recipe = (job.recipe = recipeFor(job, tree));
  await checkAll([(): unknown => checkPrograms(job, recipe), (): void => checkDeclaredVersion(job, tree, recipe)]);
}

async function keep(job: Job, tree: string): Promise<string> {
  const kept = join(job.home, `test-${job.label}`);
  for (const path of [kept, join(kept, scratchOf(kept))]) await job.context.effects.remove(path);
  mkdirSync(job.home, { recursive: true });
  renameSync(tree, kept);
  job.context.log.info(`The test build stays in ${kept}`);
  return kept;
}

/** A build may outlive the release that began it, here or on another host, so no attempt has an earlier one's path. */
async function exportAfresh(job: Job): Promise<void> {
  job.state.attempt = `tree-${randomBytes(6).toString('hex')}`;
  for (const name of namesIn(job.work)) if (/^tree(-|$)/.test(name)) await discard(job.context, join(job.work, name));
  await job.context.effects.makeDirectory(dirname(job.tree));
  await (await job.source()).export(await job.taggedRevision(), job.tree);
  job.isTreeFresh = true;
}

export const testBuild: Step<Job> = {
  name: 'test-build',
  describe(job) {
    const isWanted = job.mode === 'test' || (job.choices.test !== false && job.recipe?.commands.length !== 0);
    return isWanted ? `try a build${how(job)} in a clean environment${where(job)}` : undefined;
  },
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
  describe: (job) =>
    job.recipe?.commands.length === 0
      ? 'take the sources as they are, since they have no build system'
      : `build the exported sources${how(job)}${where(job)}`,
  check: checkBuild,
  async run(job, { isRetry }) {
    // Make would take a file that a killed compiler left half written for a finished one.
    if (isRetry && !job.isTreeFresh) await exportAfresh(job);
    const { state, tree } = job;
    if (job.mode === 'dist') state.declared = declaredVersion(sourcesIn(tree), recipeFor(job, tree))?.version;
    state.built = await buildTree(job, tree);
    if (job.mode !== 'dist') state.news = await notesInTree(job);
  },
};
