import { existsSync } from 'node:fs';
import { buildSourceTree } from '../builders/build.ts';
import { ExportArea } from '../export/area.ts';
import type { BuildContext } from '../options/build.ts';
import { expectedChangesFile } from '../results/expected.ts';
import type { Outcome } from '../results/report.ts';
import { packageEvent } from '../source.ts';
import type { Subject } from '../subject.ts';
import { createTag } from '../tag/create.ts';
import type { TagPlan } from '../tag/plan.ts';
import { shown } from '../wording.ts';
import { layoutOf } from './layout.ts';
import type { BuildPlan } from './preflight.ts';
import { prepareSources } from './sources.ts';

async function buildAndTag(
  context: BuildContext,
  area: ExportArea,
  subject: Subject,
  plan: BuildPlan,
  tag: TagPlan | undefined,
): Promise<Outcome> {
  const { builder } = plan;
  const { root, gitDir } = context.repository;
  const { build, output } = layoutOf(context, subject.source);
  const { source, origs } = await prepareSources(context, area, subject, plan);
  const event = { ...packageEvent(source), buildDirectory: build };
  const env = { ...builder.env, GBP_BUILD_DIR: build };

  await context.emit('buildpackage:prebuild', { ...event, cwd: build, env: { ...env, GBP_GIT_DIR: gitDir } });
  const built = await buildSourceTree(context, build, builder);
  if (context.hasListeners('buildpackage:postbuild')) {
    const GBP_CHANGES_FILE = built.changesFile ?? (await expectedChangesFile(context, source, output));
    await context.emit('buildpackage:postbuild', { ...event, ...built, cwd: root, env: { ...env, GBP_CHANGES_FILE } });
  }
  if (tag) await createTag(context, tag, built, builder.env);
  const files = [...new Set([...built.files, ...origs.map(({ path }) => path)])];
  return { ...built, files, source, commit: tag?.event.commit ?? subject.commit, tag: tag?.event.tag };
}

/** No transaction is open while the builder or a hook runs, so other commands go on working in the repository. */
export async function runBuild(
  context: BuildContext,
  subject: Subject,
  plan: BuildPlan,
  tag: TagPlan | undefined,
): Promise<Outcome> {
  const { options, effects, log } = context;
  const area = new ExportArea(context);
  if (!subject.exported) return buildAndTag(context, area, subject, plan, tag);

  const { build, staging } = layoutOf(context, subject.source);
  const outcome = await buildAndTag(context, area, subject, plan, tag).catch(async (error: unknown) => {
    const kept = [staging, build].find((path) => area.isOfThisRun(path));
    if (kept) log.warn(`The export stays in ${kept}, and the next run replaces it unless you edit it`);
    // After a signal nothing more is written, so the next run sets a changed export aside.
    if (kept) await area.keep(kept).catch(() => undefined);
    throw error;
  });
  if (!options.purge) {
    await area.keep(build);
    return { ...outcome, exportDirectory: build };
  }
  await effects.perform(`remove ${shown(context, build)}`, async () => {
    for (const path of [build, staging].filter(existsSync)) await area.remove(path);
  });
  return outcome;
}
