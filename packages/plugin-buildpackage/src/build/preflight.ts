import { checkAll, GbpError, listSome } from '@gbp-ts/core';
import { checkBuilder } from '../builders/build.ts';
import { chooseBuilder } from '../builders/choose.ts';
import { requireProgramOf } from '../builders/shell-command.ts';
import type { BuilderSettings } from '../builders/types.ts';
import { gather } from '../checks/gather.ts';
import { usageWarnings } from '../checks/usage.ts';
import { checkBranch, checkWorkTree } from '../checks/work-tree.ts';
import { ExportArea } from '../export/area.ts';
import type { HeadStart } from '../export/head-start.ts';
import type { BuildContext } from '../options/build.ts';
import { planOrigs } from '../orig/plan.ts';
import type { OrigPlan } from '../orig/types.ts';
import { exportSubject, workTreeSubject, type Subject } from '../subject.ts';
import { planTag, type TagPlan } from '../tag/plan.ts';
import { layoutOf, outputDirectory } from './layout.ts';

export interface BuildPlan {
  readonly builder: BuilderSettings;
  /** Nothing if none is needed, or if it must wait for a hook. */
  readonly origs: OrigPlan | undefined;
  readonly headStart?: HeadStart | undefined;
}

interface Plan {
  readonly subject: Subject;
  readonly tag: TagPlan | undefined;
  /** Nothing with `--git-tag-only`. */
  readonly build: BuildPlan | undefined;
  readonly warnings: readonly string[];
}

/** What is missing is a certain failure only if no command of the user's runs first, which might provide it. */
async function planBuilder(context: BuildContext, subject: Promise<Subject>): Promise<BuilderSettings> {
  const { options, log } = context;
  const exportHooks = options['export-dir'] ? [options.preexport, options.postexport] : [];
  const [first, ...later] = options.hooks ? [...exportHooks, options.prebuild].filter(Boolean) : [];
  const choice = Promise.all([chooseBuilder(context), subject.catch(() => undefined)]).then(([builder, built]) => ({
    ...builder,
    changelogDistribution: built?.source.distribution,
  }));
  const afterFirst = (check: () => Promise<void>) => async (): Promise<void> => {
    await check().catch((error: unknown) => {
      if (!first || !(error instanceof GbpError)) throw error;
      log.warn(`${error.message}. Unless a hook sees to that, the build will fail`);
    });
  };
  await checkAll([
    (): unknown => choice,
    (): unknown => first && requireProgramOf(context, first),
    afterFirst(async () => {
      const builder = await choice.catch(() => undefined);
      if (builder) await checkBuilder(context, builder);
    }),
    ...[...later, options.hooks ? options.postbuild : ''].map((hook) =>
      afterFirst(() => requireProgramOf(context, hook)),
    ),
  ]);
  return choice;
}

async function planSources(context: BuildContext, { source, exported }: Subject): Promise<OrigPlan | undefined> {
  const layout = layoutOf(context, source);
  const staged = context.hasListeners('buildpackage:postexport') ? [layout.staging] : [];
  for (const path of exported ? [layout.build, ...staged] : []) await new ExportArea(context).check(path);
  if (source.native && context.options.overlay) {
    throw new GbpError(
      'overlay-on-native',
      `${source.name} is a native package, so there is no orig to lay it over`,
      'Pass --git-no-overlay.',
    );
  }
  // A preexport hook may fetch the tarball, and a postexport hook may change which one is needed.
  const waits = context.hasListeners('buildpackage:preexport') || context.hasListeners('buildpackage:postexport');
  if (source.native || context.options['no-create-orig'] || (exported && waits)) return undefined;
  return planOrigs(context, source, layout);
}

/** Uncommitted changes that the export, or the tag, will not hold. */
async function leftOutWarnings({ options, repository }: BuildContext, subject: Subject): Promise<string[]> {
  if (!options['ignore-new'] || !subject.isCurrent || options['tag-only']) return [];
  const builtAsIs = !subject.exported || subject.label === 'WC';
  if (builtAsIs && !options.tag) return [];
  const changes = await repository.status();
  const unbuilt = builtAsIs ? [] : changes.filter(({ code }) => subject.label !== 'INDEX' || code[1] !== ' ');
  const warnings = [];
  if (unbuilt.length > 0) {
    const names = listSome(unbuilt.map(({ path }) => path));
    warnings.push(`Building '${subject.label}' without your changes to ${names}. To build them, pass --git-export=WC`);
  }
  if (options.tag && changes.length > unbuilt.length) {
    warnings.push('The build holds uncommitted changes, which the tag will not');
  }
  return warnings;
}

async function planSubject(
  context: BuildContext,
  subject: Subject,
): Promise<[Subject, TagPlan?, OrigPlan?, string[]?]> {
  const { options } = context;
  return gather(
    subject,
    options.tag || options['tag-only'] ? planTag(context, subject) : undefined,
    options['tag-only'] ? undefined : planSources(context, subject),
    leftOutWarnings(context, subject),
  );
}

async function makePlan(context: BuildContext, treeCheck: Promise<void> | undefined): Promise<Plan> {
  const { options, repository } = context;
  const found = options['export-dir']
    ? exportSubject(context, options.export, outputDirectory(context))
    : workTreeSubject(repository);
  const [, , [subject, tag, origs, leftOut = []], builder] = await gather(
    checkBranch(context),
    treeCheck,
    found.then((built) => planSubject(context, built)),
    options['tag-only'] ? undefined : planBuilder(context, found),
  );
  const warnings = [...(builder ? usageWarnings(context, builder.kind !== 'plain') : []), ...leftOut];
  return { subject, tag, build: builder && { builder, origs }, warnings };
}

async function cleanerOf({ options, repository }: BuildContext): Promise<string | undefined> {
  const { hooks, cleaner, pbuilder, qemubuilder, sbuild } = options;
  if (!hooks || !cleaner || cleaner === '/bin/true') return undefined;
  if (!(pbuilder || qemubuilder || sbuild)) return cleaner;
  // It may need the build dependencies, which a chroot build does not have here, so it is a last resort.
  return !options['ignore-new'] && (await repository.status()).length > 0 ? cleaner : undefined;
}

/** Throws all that is wrong at once. Only the work tree's check waits for the cleaner, whose job is to pass it. */
export async function preflight(context: BuildContext): Promise<Plan> {
  const { effects, repository } = context;
  const cleaner = await cleanerOf(context);
  const planInFull = (): Promise<Plan> => makePlan(context, checkWorkTree(context));
  if (!cleaner) return planInFull();
  const early = await makePlan(context, undefined);
  const { exitCode } = await effects.shell(cleaner, { cwd: repository.root, check: false });
  if (exitCode === 0) return (await effects.perform('check the cleaned work tree', planInFull)) ?? early;
  throw new GbpError(
    'cleaner-failed',
    `The cleaner '${cleaner}' failed with status ${exitCode}`,
    "Mend it, or set 'cleaner' to nothing.",
  );
}
