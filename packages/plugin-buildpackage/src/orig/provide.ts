import { basename, dirname, join } from 'node:path';
import { GbpError, lstatIfPresent, withProgress } from '@gbp-ts/core';
import { restoreTarball, type StoredTarball } from '@gbp-ts/core/pristine-tar';
import { flag, shown } from '../wording.ts';
import { compressionWarnings } from './compression.ts';
import { differenceWarnings } from './differences.ts';
import { generateOrig } from './generate.ts';
import { rememberOrig } from './inspect.ts';
import { link } from './places.ts';
import { provideSignature } from './signature.ts';
import { storeOrigs } from './store.ts';
import type { OrigContext, OrigPlan, OrigStep, UpstreamTree } from './types.ts';

async function restore(context: OrigContext, stored: StoredTarball, path: string): Promise<void> {
  try {
    await restoreTarball(context, stored, path);
  } catch (error) {
    if (!(error instanceof GbpError) || context.options['pristine-tar']) throw error;
    const remedy = `${error.remedy}\nFor a new tarball with another checksum, pass ${flag(context, 'no-pristine-tar')}.`;
    throw new GbpError('orig-not-restored', error.message, remedy, { cause: error });
  }
}

/** The tarball appears whole or not at all. */
async function create(
  context: OrigContext,
  step: OrigStep,
  origin: string,
  write: (temporary: string) => Promise<void>,
): Promise<void> {
  const { effects, log } = context;
  const { path } = step;
  const what = `${shown(context, path)} from ${origin}`;
  await effects.perform(`create ${what}`, async () => {
    log.info(`Creating ${what}`);
    const scratch = effects.temporaryDirectory(dirname(path));
    const temporary = join(scratch, basename(path));
    const written = (): { done: number; unit: 'bytes' } => ({
      done: Number(lstatIfPresent(temporary)?.size ?? 0),
      unit: 'bytes',
    });
    await withProgress(log, `Creating ${basename(path)}`, () => write(temporary), written);
    await effects.move(temporary, path);
    await effects.remove(scratch);
    await rememberOrig(context, path, step);
  });
}

async function provideOrig(context: OrigContext, step: OrigStep, upstream: UpstreamTree | undefined): Promise<void> {
  const { path, from, stored } = step;
  for (const warning of step.warnings) context.log.warn(warning);
  // The signature goes first, since a run that finds the tarball looks no further.
  await provideSignature(context, step);
  if (from.kind === 'file') {
    await context.effects.perform(`use ${shown(context, from.path)}`, () => rememberOrig(context, from.path, step));
    await link(context, from.path, path);
  } else if (from.kind === 'pristine-tar' && stored) {
    await create(context, step, 'pristine-tar', (temporary) => restore(context, stored, temporary));
  } else if (upstream) {
    await create(context, step, `'${upstream.label}'`, (temporary) => generateOrig(context, step, upstream, temporary));
  }
}

export async function provideOrigs(context: OrigContext, plan: OrigPlan): Promise<void> {
  const { steps, upstream } = plan;
  for (const warning of compressionWarnings(context)) context.log.warn(warning);
  if (upstream && steps.some(({ from }) => from.kind === 'tree')) {
    for (const warning of await differenceWarnings(context, upstream)) context.log.warn(warning);
  }
  for (const step of steps) await provideOrig(context, step, upstream);
  if (context.options['pristine-tar-commit']) await storeOrigs(context, plan);
}
