import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readStoredSignature, restoreTarball, type StoredTarball } from '@gbp-ts/core/pristine-tar';
import { shown } from '../wording.ts';
import { differenceWarnings } from './differences.ts';
import { generateOrig } from './generate.ts';
import { rememberOrig } from './inspect.ts';
import { storeOrigs } from './store.ts';
import type { OrigContext, OrigPlan, OrigStep, UpstreamTree } from './types.ts';

async function link({ effects }: OrigContext, target: string, path: string): Promise<void> {
  // The target may itself be a link to `path`.
  if (!existsSync(path) || realpathSync(path) !== realpathSync(target)) await effects.symlink(target, path);
}

/** The stored tarball, if this one has its bytes. */
function storedTwin({ from, stored }: OrigStep): StoredTarball | undefined {
  return from.kind === 'pristine-tar' || (from.kind === 'file' && from.matchesStored) ? stored : undefined;
}

async function provideSignature(context: OrigContext, step: OrigStep): Promise<void> {
  const { path, from } = step;
  const { options, repository, effects, log } = context;
  const [wish, signature] = [options['upstream-signatures'], `${path}.asc`];
  if (from.kind === 'pristine-tar' ? wish === 'off' : wish !== 'on' || existsSync(signature)) return;
  if (from.kind === 'file' && existsSync(`${from.path}.asc`)) return link(context, `${from.path}.asc`, signature);
  const twin = storedTwin(step);
  const content = twin && (await readStoredSignature(repository, twin));
  if (content) await effects.perform(`write ${shown(context, signature)}`, () => effects.writeFile(signature, content));
  else if (wish === 'on') log.warn(`There is no upstream signature for ${basename(path)}`);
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
    await write(temporary);
    await effects.move(temporary, path);
    await effects.remove(scratch);
    await rememberOrig(context, path, storedTwin(step));
  });
}

async function provideOrig(context: OrigContext, step: OrigStep, upstream: UpstreamTree | undefined): Promise<void> {
  const { path, from, stored } = step;
  for (const warning of step.warnings) context.log.warn(warning);
  // The signature goes first, since a run that finds the tarball looks no further.
  await provideSignature(context, step);
  if (from.kind === 'file') {
    await context.effects.perform(`use ${shown(context, from.path)}`, () =>
      rememberOrig(context, from.path, storedTwin(step)),
    );
    await link(context, from.path, path);
  } else if (from.kind === 'pristine-tar' && stored) {
    await create(context, step, 'pristine-tar', (temporary) => restoreTarball(context, stored, temporary));
  } else if (upstream) {
    await create(context, step, `'${upstream.label}'`, (temporary) => generateOrig(context, step, upstream, temporary));
  }
}

export async function provideOrigs(context: OrigContext, plan: OrigPlan): Promise<void> {
  const { steps, upstream } = plan;
  if (upstream && steps.some(({ from }) => from.kind === 'tree')) {
    for (const warning of await differenceWarnings(context, upstream)) context.log.warn(warning);
  }
  for (const step of steps) await provideOrig(context, step, upstream);
  if (context.options['pristine-tar-commit']) await storeOrigs(context, plan);
}
