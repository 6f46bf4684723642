import type { Environment } from '@gbp-ts/core';
import type { FoundOrig } from '@gbp-ts/core/tarball';
import type { BuildEvent } from '../events.ts';
import type { ExportArea } from '../export/area.ts';
import { existingOrigs } from '../export/overlay.ts';
import { writeExport } from '../export/write.ts';
import type { BuildContext } from '../options/build.ts';
import { planOrigs } from '../orig/plan.ts';
import { provideOrigs } from '../orig/provide.ts';
import type { OrigPlan } from '../orig/types.ts';
import { packageEvent, sourceInDirectory, type SourcePackage } from '../source.ts';
import type { Subject } from '../subject.ts';
import { gather } from '../checks/gather.ts';
import { shown } from '../wording.ts';
import { layoutOf } from './layout.ts';
import type { BuildPlan } from './preflight.ts';

interface Sources {
  /** As the postexport hook left it. */
  readonly source: SourcePackage;
  readonly origs: readonly FoundOrig[];
}

async function origsFor(
  context: BuildContext,
  source: SourcePackage,
  planned?: OrigPlan,
): Promise<readonly FoundOrig[]> {
  if (source.native || context.options['no-create-orig']) return [];
  const plan = planned ?? (await planOrigs(context, source, layoutOf(context, source)));
  await provideOrigs(context, plan);
  return plan.steps;
}

/** Puts the tree and the orig where the builder expects them. */
export async function prepareSources(
  context: BuildContext,
  area: ExportArea,
  subject: Subject,
  plan: BuildPlan,
): Promise<Sources> {
  const { options, repository, effects } = context;
  const { source, exported: id } = subject;
  if (!id) return { source, origs: await origsFor(context, source, plan.origs) };

  const layout = layoutOf(context, source);
  const { build, staging } = layout;
  const event = (cwd: string, buildDirectory: string, env: Environment): BuildEvent => {
    const variables = { ...plan.builder.env, GBP_GIT_DIR: repository.gitDir, ...env };
    return { ...packageEvent(source), buildDirectory, cwd, env: variables };
  };
  const exportTo = async (path: string, origs: readonly FoundOrig[] = []): Promise<void> => {
    const underlay = options.overlay && options['no-create-orig'] ? existingOrigs(context, source, layout) : origs;
    await writeExport(context, area, { subject, id, underlay, path, headStart: plan.headStart });
  };
  await effects.makeDirectory(layout.output);
  await context.emit('buildpackage:preexport', event(repository.root, build, { GBP_BUILD_DIR: build }));

  const underlay = options.overlay ? await origsFor(context, source, plan.origs) : undefined;
  if (!context.hasListeners('buildpackage:postexport')) {
    const origs = underlay ?? origsFor(context, source, plan.origs);
    // The two are made side by side, unless that could be two changes to the repository at once.
    if (options.submodules || options['pristine-tar-commit']) await origs;
    return { source, origs: (await gather(origs, exportTo(build, underlay)))[0] };
  }
  await exportTo(staging, underlay);
  await context.emit('buildpackage:postexport', event(staging, staging, { GBP_TMP_DIR: staging }));
  const changed = await effects.perform(`move the export to ${shown(context, build)}`, async () => {
    await area.place(staging, build);
    return sourceInDirectory(build);
  });
  return { source: changed ?? source, origs: await origsFor(context, changed ?? source) };
}
