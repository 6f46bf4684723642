import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { checkAll, GbpError, listSome } from '@gbp-ts/core';
import * as pristine from '@gbp-ts/core/pristine-tar';
import type { PristineContext } from './options.ts';

interface Wanted {
  readonly path: string;
  readonly stored: pristine.StoredTarball;
}

async function findAll({ repository, cwd }: PristineContext, paths: readonly string[]): Promise<Wanted[]> {
  const all = await pristine.listStoredTarballs(repository);
  return [...new Set(paths.map((path) => resolve(cwd, path)))].map((path) => {
    const stored = all.find(({ name }) => name === basename(path));
    if (stored) return { path, stored };
    const others = all.length > 0 ? `it has ${listSome(all.map(({ name }) => name))}` : 'it is empty or missing';
    throw new GbpError(
      'tarball-not-stored',
      `The pristine-tar branch has no '${basename(path)}': ${others}`,
      "Check the name, fetch the branch, or store the tarball with 'gbp pristine-tar commit'.",
    );
  });
}

async function requireMatch(context: PristineContext, { path, stored }: Wanted): Promise<void> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new GbpError('tarball-missing', `There is no file '${path}'`, 'Check the path.');
  }
  if (await pristine.matchesStoredTarball(context, stored, path)) return;
  throw new GbpError(
    'tarball-not-the-stored-one',
    `'${path}' does not match the tarball that pristine-tar has under that name`,
    "Move it away, and get the stored one with 'gbp pristine-tar checkout'.",
  );
}

export async function verify(context: PristineContext, paths: readonly string[]): Promise<void> {
  const wanted = await findAll(context, paths);
  await checkAll(wanted.map((each) => (): Promise<void> => requireMatch(context, each)));
  for (const { path } of wanted) context.log.info(`'${path}' matches the stored tarball`);
}

async function signatureOf({ options, repository }: PristineContext, { stored }: Wanted): Promise<Buffer | undefined> {
  const mode = options['upstream-signatures'];
  if (stored.hasSignature && mode !== 'off') return pristine.readStoredSignature(repository, stored);
  if (mode !== 'on') return undefined;
  throw new GbpError(
    'signature-not-stored',
    `The pristine-tar branch has no signature for '${stored.name}', which --upstream-signatures=on demands`,
    'Store the tarball again with its .asc file beside it, or pass --upstream-signatures=auto.',
  );
}

/** Restores to a temporary file, unless the right one is in place. */
async function restore(context: PristineContext, wanted: Wanted): Promise<string | undefined> {
  const { path, stored } = wanted;
  if (statSync(path, { throwIfNoEntry: false })?.size) return requireMatch(context, wanted).then(() => undefined);
  const temporary = join(context.effects.temporaryDirectory(dirname(path)), stored.name);
  await pristine.restoreTarball(context, stored, temporary);
  return temporary;
}

export async function checkout(context: PristineContext, paths: readonly string[]): Promise<void> {
  const { effects, log } = context;
  const results: { path: string; signature: Buffer | undefined; temporary: string | undefined }[] = [];
  for (const wanted of await findAll(context, paths)) {
    const signature = await signatureOf(context, wanted);
    results.push({ path: wanted.path, signature, temporary: await restore(context, wanted) });
  }
  await effects.transaction(async () => {
    for (const { path, signature, temporary } of results) {
      if (temporary) await effects.move(temporary, path);
      if (signature) await effects.writeFile(`${path}.asc`, signature);
    }
  });
  for (const { path, temporary } of results) {
    log.info(temporary ? `${effects.dryRun ? 'Would restore' : 'Restored'} '${path}'` : `'${path}' is there already`);
  }
}
