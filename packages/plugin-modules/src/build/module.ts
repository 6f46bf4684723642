import { join } from 'node:path';
import { runSteps } from '@gbp-ts/plugin-release/api';
import { debianRecipe } from '../debian/recipe.ts';
import { ivyRecipe } from '../ivy/recipe.ts';
import type { Resolution } from '../ivy/merge.ts';
import type { Descriptor, ModuleId } from '../ivy/types.ts';
import { folderOf } from '../ivy/ivy-file.ts';
import { revisionOf } from '../plan/stamp.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { Site } from '../site.ts';
import { Store } from '../store/store.ts';
import { moduleSteps } from './steps.ts';
import type { ModuleJob, Run } from './types.ts';

/** Read afresh under the module's lock, since another run may have released it after we planned. */
function nextNumber({ store, request }: Run, module: ModuleId): number {
  const fresh = new Store(store.root, store.settings);
  const releases = fresh.revisions(module).flatMap((id) => fresh.record(id)?.release ?? []);
  return releases.reduce((last, { name, number }) => (name === request.name ? Math.max(last, number) : last), 0) + 1;
}

/**
 * Runs `work` with the module locked, in two new folders: one in the workspace, and one on the repository's file
 * system. Making them also removes those that killed runs left.
 */
export function withModuleFolders<Result>(
  { context: { effects }, config, store }: Site,
  { organisation, name }: ModuleId,
  work: (folder: string, beside: string) => Promise<Result> | Result,
): Promise<Result> {
  return effects.withLock(store.statePath('locks', organisation, name), async () => {
    const workspace = config.paths.path('workspace');
    if (workspace) await effects.makeDirectory(workspace);
    return work(effects.temporaryDirectory(workspace), effects.temporaryDirectory(store.statePath()));
  });
}

/** Takes one module from its sources to the repository, and returns what it published; nothing in a dry run. */
export function buildModule(run: Run, module: PlannedModule): Promise<Descriptor | undefined> {
  const { context, store, request, stamp } = run;
  const { organisation, name } = module.descriptor;
  const { declaration } = module;
  const id = { organisation, name, revision: revisionOf(stamp, request.status) };

  return withModuleFolders(run, id, async (folder, beside) => {
    let resolution: Promise<Resolution> | undefined;
    const job: ModuleJob = {
      run,
      module,
      recipe: declaration.kind === 'debian' ? debianRecipe(declaration) : ivyRecipe(declaration),
      id,
      number: request.status === 'release' ? nextNumber(run, id) : undefined,
      folders: {
        sources: join(folder, name),
        tree: join(folder, name, declaration.kind === 'ivy' ? folderOf(module.settings) : ''),
        scripts: join(folder, '.scripts'),
        staging: join(beside, 'revision'),
      },
      logFile: request.jobs > 1 ? join(folder, '.log') : undefined,
      resolution: () => (resolution ??= store.resolve(module.descriptor, run.find)),
    };
    await runSteps(context, { steps: moduleSteps, job, progress: { state: {}, done: [] } });
    if (!job.record) return undefined;
    // Otherwise every module's build would stay on the disk until the whole run ends.
    await Promise.all([context.effects.remove(folder), context.effects.remove(beside)]);
    return store.add(id);
  });
}
