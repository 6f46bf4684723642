import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkAll, findProgram, GbpError, missingProgram, type Context } from '@gbp-ts/core';
import { compareWithPublished, fileDiffers, placeCopy, requireWritable } from '../published/files.ts';
import { checkKeys } from '../published/keys.ts';
import { writeIndices } from './indices.ts';
import { poolFiles, type PoolFile } from './pool.ts';
import { distsOf, poolOf, type AptRepository } from './repository.ts';

/** A lock waits two seconds, and another release's turn may take longer. */
const lockAttempts = 30;
let lastUpdate: Promise<unknown> = Promise.resolve();

function requireOurs(repository: AptRepository): void {
  const { folder, suite } = repository;
  if (!existsSync(join(distsOf(repository), 'Release')) || existsSync(join(folder, poolOf(repository)))) return;
  throw new GbpError(
    'foreign-apt-repository',
    `Another tool keeps the suite '${suite}' in ${folder}, and a new index would drop its packages`,
    'Name another folder, or another suite with suite=NAME.',
  );
}

/** Throws all that would stop `addToAptRepository`: a missing program or key, or a folder that is not ours to write. */
export function checkAptRepository(context: Context<unknown>, repository: AptRepository): Promise<void> {
  const { signing, folder } = repository;
  return checkAll([
    (): void => {
      if (!findProgram('apt-ftparchive', context.env)) throw missingProgram('apt-ftparchive');
    },
    (): unknown => signing && checkKeys(context, signing, "add sign=no to the line 'apt'"),
    (): void => requireWritable(folder),
    (): void => requireOurs(repository),
  ]);
}

async function withTurn(context: Context<unknown>, folder: string, work: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await context.effects.withLock(folder, work);
      return;
    } catch (error) {
      if (!(error instanceof GbpError) || error.code !== 'locked' || attempt === lockAttempts) throw error;
    }
  }
}

/** Fills the pool and writes the indices anew, which also completes what a killed run began. */
export function updateRepository(
  context: Context<unknown>,
  repository: AptRepository,
  files: readonly PoolFile[],
  mayReplace: boolean,
): Promise<void> {
  const { effects } = context;
  const { folder } = repository;
  async function update(): Promise<void> {
    requireOurs(repository);
    const pending: PoolFile[] = [];
    for (const file of files) {
      const state = await compareWithPublished(file, folder);
      if (state === 'different' && !mayReplace) throw fileDiffers(join(folder, file.name));
      if (state !== 'same') pending.push(file);
    }
    await effects.makeDirectory(join(folder, poolOf(repository), repository.component));
    for (const { name, path } of pending) await placeCopy(effects, path, join(folder, name));
    await writeIndices(context, repository);
  }
  const updated = lastUpdate.then(() => withTurn(context, folder, update));
  lastUpdate = updated.catch(() => undefined);
  return updated;
}

/**
 * Publishes each `.deb` and `.ddeb`, and each `.dsc` with the files that it lists. Other paths are passed over.
 * An identical file is skipped and a different one refused. It is safe to repeat, and to call side by side.
 */
export async function addToAptRepository(
  context: Context<unknown>,
  repository: AptRepository,
  paths: readonly string[],
): Promise<void> {
  await context.effects.perform(`add the Debian packages to ${repository.folder}`, async () => {
    const absolute = paths.map((path) => resolve(context.cwd, path));
    await updateRepository(context, repository, await poolFiles(context, repository, absolute), false);
  });
}
