import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { sha256File } from '../files.ts';
import { withProgress } from '../log/progress.ts';
import type { Context } from '../plugin/types.ts';
import type { RunningProcess } from '../process/types.ts';
import { detectCompression } from '../tarball/compression.ts';
import { damaged } from '../tarball/damage.ts';
import { decompress, type TarballContext } from '../tarball/decompress.ts';
import { saveChunks } from '../tarball/files.ts';
import type { Meter } from '../tarball/meter.ts';
import { unreliablePaths } from './attributes.ts';
import { writeBase } from './base.ts';
import { chooseNames } from './choose-names.ts';
import { writeDeltaFile } from './delta-file.ts';
import { formatManifest, parseManifest } from './manifest.ts';
import { readTreeFiles } from './trees.ts';
import { findWrapper, notReproducible } from './wrapper/search.ts';
import { xzRecipes } from './wrapper/xz.ts';
import { makePatch } from './xdelta.ts';

export interface TarballToStore {
  readonly path: string;
  /** The name to store it under, such as `foo_1.0.orig.tar.gz`. */
  readonly name: string;
  /** For an additional tarball: its directory in upstream's tree. */
  readonly component?: string | undefined;
  readonly signature?: Buffer | undefined;
}

export interface PendingDelta extends TarballToStore {
  /** For `preparePristineCommit`: writes the delta against a tree, proved to restore the tarball, and gives its path. */
  finish(context: Context<unknown>, tree: string): Promise<string>;
  /** Stops whatever work is left, and frees the temporary space. */
  cancel(): void;
}

/** A context whose programs end when `signal` is aborted. */
function stoppedBy({ env, start, signal: outer }: TarballContext, own: AbortSignal): TarballContext {
  const signal = AbortSignal.any([outer, own]);
  return {
    env,
    signal,
    start(...args): RunningProcess {
      signal.throwIfAborted();
      const child = start(...args);
      const kill = (): void => child.kill();
      const forget = (): void => own.removeEventListener('abort', kill);
      own.addEventListener('abort', kill);
      child.done.then(forget, forget);
      return child;
    },
  };
}

/** GNU tar seeks from header to header, where our reader would take in every byte. */
async function listNames({ start }: TarballContext, tar: string, path: string): Promise<string[]> {
  const env = { LC_ALL: 'C', TAR_OPTIONS: undefined };
  const args = ['--quoting-style=escape', '--force-local', '-tf', tar];
  const listing = start('tar', args, { env, stdin: 'ignore', check: false });
  const [names, { exitCode, stderr }] = await Promise.all([buffer(listing.stdout), listing.done]);
  if (exitCode !== 0) throw damaged(path, stderr.trim().split('\n')[0] ?? '');
  return parseManifest(names);
}

/** Starts the slow part of storing a tarball, which is to compress it again, while its tree is still being imported. */
export function startDelta(context: Context<unknown>, tarball: TarballToStore): PendingDelta {
  const { path, name } = tarball;
  const stop = new AbortController();
  const work = stoppedBy(context, stop.signal);
  const directory = context.effects.temporaryDirectory();
  const file = (part: string): string => join(directory, part);
  const tar = file('tar');
  const meter: Meter = {};

  const unpacked = Promise.resolve().then(async () => {
    const compression = detectCompression(path);
    if (!['gzip', 'bzip2', 'xz', 'none'].includes(compression)) {
      throw notReproducible(name, `its format knows gzip, bzip2 and xz, but not ${compression}`);
    }
    await saveChunks(decompress(work, path, meter), tar);
    return { compression, recipes: compression === 'xz' ? await xzRecipes(work, path, tar) : [] };
  });
  const wrapped = unpacked.then(async ({ compression, recipes }) => {
    if (compression === 'none') return {};
    await writeDeltaFile(
      await findWrapper({ context: work, name, path, tar, recipes, meter }, compression),
      file('wrapper'),
    );
    return { wrapper: file('wrapper') };
  });
  // `finish` reports a failure.
  wrapped.catch(() => undefined);

  async function patchAgainst(place: Context<unknown>, tree: string): Promise<void> {
    const listed = unpacked.then(() => listNames(work, tar, path));
    const [entries, files] = await Promise.all([listed, readTreeFiles(place.repository, tree)]);
    const names = chooseNames(entries, files, await unreliablePaths(place, tree, files));
    writeFileSync(file('manifest'), formatManifest(names));
    await writeBase(place, { names, files }, file('base'));
    await makePatch(work, { base: file('base'), patch: file('patch'), target: tar }, name);
  }

  return {
    ...tarball,
    cancel(): void {
      stop.abort();
      // A file that is still being written goes when the command ends.
      for (const large of [tar, file('base')]) rmSync(large, { force: true });
    },
    async finish(place, tree): Promise<string> {
      const [wrapper, , sha256sum] = await withProgress(
        place.log,
        `Recompressing ${name}`,
        () => Promise.all([wrapped, patchAgainst(place, tree), unpacked.then(() => sha256File(path))]),
        () => meter.measure?.(),
      );
      const files = { manifest: file('manifest'), delta: file('patch'), ...wrapper };
      await writeDeltaFile({ text: { version: '3', type: 'tar', sha256sum }, files }, file('delta'));
      const [size, whole] = [statSync(file('delta')).size, statSync(path).size];
      if (size > 20_000 && size > whole / 2) {
        const cause = 'no installed gzip compresses as upstream did, or much of it is not in the tree';
        place.log.warn(`The pristine-tar data for ${name} takes ${Math.round(size / 1000)} kB: ${cause}`);
      }
      return file('delta');
    },
  };
}
