import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, readIfPresent, type Repository } from '@gbp-ts/core';
import { startUnpacking, type Unpacking } from '../archive/git-archive.ts';
import { outputDirectory } from '../build/layout.ts';
import type { BuildContext } from '../options/build.ts';
import { resolveTreeish } from '../subject.ts';

/** A tree on its way into `scratch/tree`. */
export interface HeadStart extends Unpacking {
  readonly id: string;
  readonly scratch: string;
}

/** Spares the wait for git. A wrong guess only loses the head start. */
function guessHead({ gitDir, commonDir }: Repository): string | undefined {
  const read = (directory: string, name: string): string | undefined =>
    readIfPresent(join(directory, name))?.toString();
  const head = read(gitDir, 'HEAD') ?? '';
  const ref = /^ref: (.+)/.exec(head)?.[1];
  if (!ref) return /^[\da-f]+/.exec(head)?.[0];
  const line =
    read(commonDir, ref) ??
    read(commonDir, 'packed-refs')
      ?.split('\n')
      .find((packed) => packed.endsWith(` ${ref}`));
  return /^[\da-f]+/.exec(line ?? '')?.[0];
}

/** Nothing if it cannot be made, which the export reports in its turn, or if `git status` would see it. */
function scratchOutsideWorkTree(context: BuildContext): string | undefined {
  const { effects, repository } = context;
  try {
    const scratch = effects.temporaryDirectory(outputDirectory(context));
    return realpathSync.native(scratch).startsWith(join(repository.root, '/')) ? undefined : scratch;
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}

/** Starts unpacking the tree to export into a temporary directory, so that the checks run meanwhile. */
export async function takeHeadStart(context: BuildContext): Promise<HeadStart | undefined> {
  const { options, repository } = context;
  const exportsCommitted = options['export-dir'] && !options['tag-only'] && !['WC', 'INDEX'].includes(options.export);
  if (!exportsCommitted || options.overlay || context.hasListeners('buildpackage:preexport')) return undefined;
  const id =
    (options.export === 'HEAD' && guessHead(repository)) || (await resolveTreeish(repository, options.export))?.id;
  const scratch = id && scratchOutsideWorkTree(context);
  return id && scratch ? { id, scratch, ...startUnpacking(context, { id }, scratch, 'tree') } : undefined;
}
