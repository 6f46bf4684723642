import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { GbpError, readIfPresent, withProgress, type Context } from '@gbp-ts/core';
import { compareVersions, versionToTag } from '@gbp-ts/core/version';
import type { DscContext, SeriesContext } from './options.ts';
import { importPackage } from './import-package.ts';
import { importIntoNew } from './new-repository.ts';
import { obtainPackage, obtainSnapshots } from './obtain.ts';
import { announce, rootOf, usageError } from './run.ts';
import type { SourcePackage } from './source-package.ts';

async function obtainSeries(context: SeriesContext): Promise<SourcePackage[]> {
  const { args, options } = context;
  if (args[0] === undefined || (options.debsnap && args.length > 1)) {
    throw usageError('Give the .dsc files to import, or --debsnap and the name of one package', 1);
  }
  const packages = options.debsnap ? await obtainSnapshots(context, args[0]) : [];
  for (const argument of options.debsnap ? [] : args) packages.push(await obtainPackage(context, argument));
  return packages.sort((left, right) => compareVersions(left.version, right.version));
}

/** A function that gives the context for the next import, since each may bring another `gbp.conf`. */
async function followSettings(start: SeriesContext, root: string): Promise<() => Promise<DscContext>> {
  let context = await start.enter(root);
  if (start.options['ignore-repo-config']) {
    const outside = await start.enter('/');
    const fixed = {
      ...context,
      options: outside.options,
      origin: (option: string): ReturnType<Context['origin']> => outside.origin(option),
    };
    return () => Promise.resolve(fixed);
  }
  const read = (): string => ['.gbp.conf', 'debian/gbp.conf'].map((file) => readIfPresent(join(root, file))).join('\0');
  let settings = read();
  return async () => {
    if (settings !== read()) [settings, context] = [read(), await start.enter(root)];
    return context;
  };
}

/** A run that stopped has left its repository, with the versions up to there. */
async function wasBegun(context: SeriesContext, root: string, { version }: SourcePackage): Promise<boolean> {
  if (!existsSync(join(root, '.git'))) return false;
  const tag = versionToTag(context.options['debian-tag'], version);
  return (await (await context.enter(root)).repository.resolve(`refs/tags/${tag}`)) !== undefined;
}

export async function importSeries(context: SeriesContext): Promise<void> {
  const current = rootOf(context);
  const [first, ...rest] = await obtainSeries(context);
  if (!first) throw new GbpError('no-whole-snapshot', 'No version was downloaded whole', 'Try again later.');
  const root = current ?? resolve(context.cwd, first.source);
  const isNew = !current && !(await wasBegun(context, root, first));
  if (isNew) await importIntoNew(context, first, root).then(() => announce(context, first, root));
  const next = await followSettings(context, root);
  const left = isNew ? rest : [first, ...rest];
  let done = 0;
  async function importAll(): Promise<void> {
    for (const dsc of left) {
      if (await importPackage(await next(), dsc)) announce(context, dsc, root);
      done++;
    }
  }
  await withProgress(context.log, `Importing ${first.source}`, importAll, () => ({
    done,
    total: left.length,
    unit: 'versions',
  }));
  context.log.info(`All the versions are in '${root}'`);
}
