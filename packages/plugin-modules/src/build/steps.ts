import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, type Environment } from '@gbp-ts/core';
import type { Step } from '@gbp-ts/plugin-release/api';
import { labelOf } from '../ivy/names.ts';
import { tagOf } from '../plan/stamp.ts';
import { resultCandidates } from '../report/results.ts';
import { runUserCommand } from '../shell.ts';
import { dependencyFiles, retrieve } from '../store/retrieve.ts';
import { stageRevision } from './stage.ts';
import { exportTagged, tagSource } from './tagging.ts';
import type { ModuleJob } from './types.ts';

function environmentOf({ run, module, id, number, folders }: ModuleJob): Environment {
  return {
    GBP_MODULE: id.name,
    GBP_MODULE_ORGANISATION: id.organisation,
    GBP_MODULE_VERSION: id.revision,
    GBP_RELEASE_NAME: run.request.name,
    GBP_RELEASE_NUMBER: number?.toString(),
    GBP_BUILD_SCRIPTS: run.scripts.get(module) && folders.scripts,
  };
}

/** Runs the module's setting of this name, if it has one. */
function commandStep(name: 'build' | 'test'): Step<ModuleJob> {
  return {
    name,
    describe({ module, id }): string | undefined {
      const command = module.settings.command(name);
      return command && `${name} ${id.name}: ${command}`;
    },
    run: (job) =>
      runUserCommand(job.run.context, {
        command: job.module.settings.command(name) ?? '',
        title: `${name} command of ${job.id.name}`,
        cwd: job.folders.tree,
        env: environmentOf(job),
        logFile: job.logFile,
      }),
  };
}

async function publish({ run: { context, store, request }, id, folders }: ModuleJob): Promise<void> {
  const directory = store.directoryOf(id);
  if (existsSync(directory)) {
    throw new GbpError('revision-exists', `${directory} exists already`, 'Run the command again for a new version.');
  }
  await context.effects.move(folders.staging, directory);
  const { organisation, name: module, revision } = id;
  await context.emit('module:postpublish', { organisation, module, revision, status: request.status, directory });
}

export const moduleSteps: readonly Step<ModuleJob>[] = [
  {
    name: 'resolve',
    describe: ({ module, id }) =>
      module.descriptor.dependencies.length > 0 ? `resolve the dependencies of ${id.name}` : undefined,
    run: ({ resolution }) => resolution(),
  },
  {
    name: 'tag',
    describe: ({ run, module }) =>
      run.request.status === 'release' ? `tag ${module.source.location} as ${tagOf(run.stamp)}` : undefined,
    run: ({ run, module, id }) => tagSource(run, module, id.name),
  },
  {
    name: 'export',
    describe: ({ id }) => `export ${id.name}, with its dependencies in lib/`,
    async run(job): Promise<void> {
      const { run, module, folders } = job;
      await exportTagged(run, module, folders.tree);
      const scripts = run.scripts.get(module);
      if (scripts) await exportTagged(run, scripts, folders.scripts);
      await retrieve(run.store, dependencyFiles(job.resolution()), join(folders.tree, 'lib'), run.context.log);
      job.before = resultCandidates(folders.tree);
    },
  },
  commandStep('build'),
  commandStep('test'),
  {
    name: 'record',
    describe: ({ id }) => `take the artifacts of ${id.name} from dist/, and record their checksums`,
    run: async (job) => (job.record = await stageRevision(job)),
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
