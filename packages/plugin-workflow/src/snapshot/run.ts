import { relative } from 'node:path';
import { listSome } from '@gbp-ts/core';
import { build } from './build.ts';
import { chooseBuilder } from './builder.ts';
import { provideDependencies } from './dependencies.ts';
import { findDistribution } from './distributions.ts';
import { labelOf } from './job.ts';
import type { SnapshotBuild, SnapshotContext, SnapshotResult } from './options.ts';
import { findOrigs } from './orig.ts';
import { toJson } from './results.ts';
import { readSettings, type Settings } from './settings.ts';
import { readSubject } from './subject.ts';

async function warnOfLeftOut({ repository, log }: SnapshotContext, { options, directory }: Settings): Promise<void> {
  if (options.export !== 'HEAD' || repository.bare) return;
  const changes = (await repository.status()).filter(
    ({ path, code }) => code !== '??' && (!directory || String(path).startsWith(`${directory}/`)),
  );
  if (changes.length === 0) return;
  const names = listSome(changes.map(({ path }) => path));
  log.warn(`Building the commit without your changes to ${names}. To build them, pass --export=WC`);
}

export async function run(context: SnapshotContext): Promise<SnapshotResult> {
  const { effects, log } = context;
  const settings = await readSettings(context);
  const { options, env } = settings;
  const builder = chooseBuilder(options, context.args);
  const distributions = [...new Set(options.dist)].map(findDistribution);
  const [subject] = await Promise.all([readSubject(context, settings), warnOfLeftOut(context, settings)]);
  const { source } = subject.top;
  await provideDependencies(context, builder, subject.control, options['install-deps']);

  const { overlay } = (await context.settingsOf('buildpackage', { env })).options;
  const needsOrig = !subject.isNative && (overlay || builder.makesSource || builder.inChroot);
  const origs = needsOrig ? await findOrigs(context, subject, settings, overlay) : undefined;

  const builds: SnapshotBuild[] = [];
  for (const dist of distributions.length > 0 ? distributions : [undefined]) {
    const job = { settings, subject, builder, origs, dist };
    const planned = { ...labelOf(job, origs?.length === 0), changesFile: undefined, files: [] };
    const built = await effects.perform(`build ${source} ${planned.version}`, () => build(context, job));
    const paths = built?.files.map((path) => relative(context.cwd, path));
    if (built && paths) log.info([`Built ${source} ${built.version}`, ...paths].join('\n  '));
    builds.push(built ?? planned);
  }
  const result = { source, commit: subject.commit.id, builds };
  if (options.json) log.printJson(await toJson(result), { nulls: true });
  return result;
}
