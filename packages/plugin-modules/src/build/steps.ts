import { existsSync } from 'node:fs';
import { GbpError, type Environment } from '@gbp-ts/core';
import type { Step } from '@gbp-ts/plugin-release/api';
import { copyToSitePatterns } from '../chain/mirror.ts';
import { labelOf } from '../ivy/names.ts';
import { describeEviction } from '../ivy/resolve.ts';
import { tagOf } from '../plan/stamp.ts';
import { resultCandidates } from '../report/results.ts';
import { runUserCommand } from '../shell.ts';
import { namingFailedTests, readResults } from './results.ts';
import { stageRevision } from './stage.ts';
import { exportTagged, tagSource } from './tagging.ts';
import type { ModuleJob } from './types.ts';

function environmentOf(job: ModuleJob): Environment {
  const { run, module, recipe, id, number, folders } = job;
  return {
    ...recipe.environment(job),
    GBP_MODULE: id.name,
    GBP_MODULE_ORGANISATION: id.organisation,
    GBP_MODULE_VERSION: id.revision,
    GBP_RELEASE_NAME: run.request.name,
    GBP_RELEASE_NUMBER: number?.toString(),
    GBP_BUILD_SCRIPTS: run.scripts.get(module) && folders.scripts,
  };
}

function runTests(job: ModuleJob): Promise<void> {
  const { run, module, id, folders, logFile } = job;
  const command = module.settings.command('test') ?? '';
  return runUserCommand(run.context, {
    command,
    title: `test command of ${id.name}`,
    cwd: folders.tree,
    env: environmentOf(job),
    logFile,
  });
}

async function publish({ run: { context, store, request }, module: planned, id, folders }: ModuleJob): Promise<void> {
  const directory = store.directoryOf(id);
  if (existsSync(directory)) {
    throw new GbpError('revision-exists', `${directory} exists already`, 'Run the command again for a new version.');
  }
  if (planned.declaration.kind === 'ivy') copyToSitePatterns(store, id, planned.descriptor.artifacts, folders.staging);
  await context.effects.move(folders.staging, directory);
  const { organisation, name: module, revision } = id;
  await context.emit('module:postpublish', { organisation, module, revision, status: request.status, directory });
}

export const moduleSteps: readonly Step<ModuleJob>[] = [
  {
    name: 'resolve',
    describe: ({ module, id }) =>
      module.descriptor.dependencies.length > 0 ? `resolve the dependencies of ${id.name}` : undefined,
    async run({ run, resolution }): Promise<void> {
      for (const eviction of (await resolution()).evictions) run.context.log.info(describeEviction(eviction));
    },
  },
  {
    name: 'tag',
    describe: ({ run, module }) =>
      run.request.status === 'release' ? `tag ${module.source.location} as ${tagOf(run.stamp)}` : undefined,
    run: ({ run, module, id }) => tagSource(run, module, id.name),
  },
  {
    name: 'export',
    describe: (job) => job.recipe.describeExport(job),
    async run(job): Promise<void> {
      const { run, module, folders } = job;
      await job.recipe.export(job);
      const scripts = run.scripts.get(module);
      if (scripts) await exportTagged(run, scripts, folders.scripts);
      job.before = resultCandidates(folders.tree);
    },
  },
  {
    name: 'build',
    describe: (job) => job.recipe.describeBuild(job),
    run: (job) => namingFailedTests(job, job.recipe.build(job, environmentOf(job))),
  },
  {
    name: 'test',
    describe({ module, id }): string | undefined {
      const command = module.settings.command('test');
      return command && `test ${id.name}: ${command}`;
    },
    run: (job) => namingFailedTests(job, runTests(job)),
  },
  {
    name: 'record',
    describe: ({ id }) => `take the artifacts of ${id.name}, and record their checksums`,
    async run(job): Promise<void> {
      readResults(job);
      job.record = await stageRevision(job);
    },
  },
  {
    name: 'report',
    describe: ({ run, id }) => (run.request.status === 'release' ? `write the report on ${id.name}` : undefined),
    run: async (job) => (await import('./report.ts')).writeReport(job),
  },
  {
    name: 'publish',
    describe: ({ run: { request }, id, number }) =>
      `publish ${labelOf(id)}${number === undefined ? '' : ` as ${request.name ?? ''} ${number}`}`,
    run: publish,
  },
];
