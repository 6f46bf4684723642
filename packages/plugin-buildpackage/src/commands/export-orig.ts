import { dirname } from 'node:path';
import { tarballDirectory } from '../orig/places.ts';
import { planOrigs } from '../orig/plan.ts';
import { provideOrigs } from '../orig/provide.ts';
import type { OrigContext } from '../orig/types.ts';
import { sourceInDirectory } from '../source.ts';
import { shown } from '../wording.ts';

export async function run(context: OrigContext): Promise<void> {
  const { repository, log } = context;
  const source = sourceInDirectory(repository.root);
  if (source.native) {
    log.info(`${source.name} is a native package, which has no orig tarball`);
    return;
  }
  const kept = tarballDirectory(context, source);
  const plan = await planOrigs(context, source, { kept, output: kept ?? dirname(repository.root) });
  await provideOrigs(context, plan);
  for (const { path, from } of plan.steps) if (from.kind === 'file') log.info(`${shown(context, path)} exists already`);
}
