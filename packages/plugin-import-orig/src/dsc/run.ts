import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, GbpError, type Context } from '@gbp-ts/core';
import type { DscContext } from './options.ts';
import { importPackage } from './import-package.ts';
import { importIntoNew } from './new-repository.ts';
import { obtainPackage } from './obtain.ts';
import type { SourcePackage } from './source-package.ts';

/** Nothing outside a repository. One that git refuses is an error, and no reason to make another inside it. */
export function rootOf(context: Context<unknown>): string | undefined {
  try {
    return context.repository.root;
  } catch (error) {
    if (errorCode(error) === 'not-a-repository') return undefined;
    throw error;
  }
}

/** @param exitCode gbp's, which differs between the two commands. */
export function usageError(message: string, exitCode: number): GbpError {
  return new GbpError('dsc-usage', message, 'See --help.', { exitCode });
}

export function announce({ log, effects }: DscContext, { version }: SourcePackage, place: string): void {
  log.info(`${effects.dryRun ? 'Would import' : 'Imported'} ${version} into '${place}'`);
}

export async function importOne(context: DscContext): Promise<void> {
  const [argument, target, ...extra] = context.args;
  if (!argument || extra.length > 0 || target?.endsWith('.dsc')) {
    throw usageError("Give one source package to import; 'gbp import-dscs' takes several", 3);
  }
  const root = rootOf(context);
  const dsc = await obtainPackage(context, argument);
  if (!root || (target && root !== realpathSync(context.cwd))) {
    const place = resolve(context.cwd, target ?? dsc.source);
    await importIntoNew(context, dsc, place);
    announce(context, dsc, place);
    return;
  }
  if (target) context.log.warn(`Ignoring '${target}': this is a repository already`);
  if (await importPackage(context, dsc)) announce(context, dsc, root);
}
