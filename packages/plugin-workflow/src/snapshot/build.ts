import { existsSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listSome, type CommandOptions } from '@gbp-ts/core';
import { inBuildArea } from './area.ts';
import { origFiles, prepareExport } from './export.ts';
import type { Job } from './job.ts';
import type { SnapshotBuild, SnapshotContext } from './options.ts';
import { deliver, filesIn, withoutSource } from './results.ts';
import { isUnreleased } from './subject.ts';

/** sbuild would take its chroot from the changelog, which says UNRELEASED by then, and that stands for unstable. */
function lastDistribution({ subject, builder }: Job): string | undefined {
  if (builder.kind !== 'sbuild' || builder.words.some((word) => /^(-d|--dist)/.test(word))) return undefined;
  const name = (isUnreleased(subject.top) ? subject.earlier : subject.top)?.distribution.split(' ')[0];
  return name === 'unstable' || name === 'sid' ? undefined : name;
}

/** A job that checks out the submodules wants them built. */
async function hasSubmodules({ repository, log }: SnapshotContext, { subject, settings }: Job): Promise<boolean> {
  if (!existsSync(join(repository.root, '.gitmodules'))) return false;
  const links = (await repository.listTree(subject.commit.id)).filter(({ mode }) => mode === '160000');
  const paths = links
    .map(({ path }) => String(path))
    .filter((path) => join('/', path).startsWith(join('/', settings.directory, '/')));
  const absent = paths.filter((path) => !existsSync(join(repository.root, path, '.git')));
  if (absent.length > 0) log.warn(`Building without submodules, since these are not checked out: ${listSome(absent)}`);
  return absent.length === 0;
}

/** What the user has left open, and a snapshot settles otherwise than a plain build. */
async function openSettings(context: SnapshotContext, job: Job): Promise<Partial<CommandOptions<'buildpackage'>>> {
  const { origin } = await context.settingsOf('buildpackage', { env: job.settings.env });
  const dist = job.dist?.name ?? (origin('dist') === 'default' ? lastDistribution(job) : undefined);
  return {
    ...(job.builder.inChroot && dist && { dist }),
    ...(origin('submodules') === 'default' && { submodules: await hasSubmodules(context, job) }),
  };
}

async function buildIn(context: SnapshotContext, area: string, job: Job): Promise<SnapshotBuild> {
  const { settings, subject, builder } = job;
  for (const path of origFiles(job.origs ?? [])) symlinkSync(path, join(area, basename(path)));
  const options: Partial<CommandOptions<'buildpackage'>> = {
    ...builder.options,
    ...{ export: subject.tree, 'export-dir': area, temporary: true, 'no-create-orig': true, 'tarball-dir': '' },
    // The cleaner would run in the work tree.
    ...{ 'ignore-new': true, cleaner: '', notify: 'off', hooks: settings.options.hooks },
  };
  const { version, distribution, changesFile, files } = await context.runCommand('buildpackage', {
    aside: true,
    env: settings.env,
    args: builder.args,
    options: { ...options, ...(await openSettings(context, job)) },
    log: { info: (message) => context.log.debug(message) },
    listeners: { 'buildpackage:postexport': ({ buildDirectory }) => prepareExport(context, buildDirectory, job) },
  });
  const made = [...filesIn(area), ...files.filter((path) => !path.startsWith(join(area, '/')))];
  const wanted = builder.makesSource ? made : withoutSource(made, changesFile);
  const delivered = await deliver(context, wanted, settings.output);
  return {
    version,
    distribution,
    changesFile: changesFile && join(settings.output, basename(changesFile)),
    files: delivered,
  };
}

export function build(context: SnapshotContext, job: Job): Promise<SnapshotBuild> {
  const { top, commit } = job.subject;
  return inBuildArea(context, `${top.source}-${commit.id.slice(0, 12)}`, async (area) => {
    try {
      return await buildIn(context, area, job);
    } catch (error) {
      const logs = context.signal.aborted ? [] : filesIn(area).filter((path) => path.endsWith('.build'));
      if (logs.length > 0)
        context.log.info(`The log is ${(await deliver(context, logs, job.settings.output)).join(', ')}`);
      throw error;
    }
  });
}
