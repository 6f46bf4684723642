// Tells whether a path still holds what an operation put there, without hashing anything while the operation runs.
import { copyFileSync, readdirSync, readFileSync, readlinkSync, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import type { Journal } from '../effects/journal.ts';
import { ownedName } from '../effects/owner.ts';
import type { FileStep } from '../effects/steps.ts';
import { lstatIfPresent } from '../files.ts';
import { share } from '../repository/sharing.ts';
import type { RepositoryLocation } from '../repository/types.ts';

export const isSmallFile = (stats: BigIntStats | undefined): boolean =>
  stats?.isFile() === true && stats.size <= 1 << 20;

/** Our own records follow an undo, but are never in its way and are no operation by themselves. */
export const isRecord = ({ gitDir, commonDir }: RepositoryLocation, path: string): boolean =>
  [gitDir, commonDir].some((directory) => path.startsWith(join(directory, 'gbp')));

/** The number of files, their bytes, and the second in which the newest was written. */
export function measure(path: string | Buffer): [count: number, bytes: number, time: number] {
  const stats = lstatIfPresent(path);
  if (!stats?.isDirectory())
    return stats ? [1, Number(stats.size), stats.isFile() ? Math.round(Number(stats.mtimeMs) / 1000) : 0] : [0, 0, 0];
  return readdirSync(path, 'buffer')
    .map((name) => measure(Buffer.concat([Buffer.from(path), Buffer.from('/'), name])))
    .reduce((sum, part) => [sum[0] + part[0], sum[1] + part[1], Math.max(sum[2], part[2])], [0, 0, 0]);
}

export function outlineOf(path: string): string {
  return lstatIfPresent(path)?.isSymbolicLink() ? `link ${readlinkSync(path)}` : measure(path).join(' ');
}

export function describeContent(path: string, journal: Journal): Pick<FileStep, 'twin' | 'outline'> {
  const stats = lstatIfPresent(path);
  if (!isSmallFile(stats)) return { outline: outlineOf(path) };
  const twin = join(journal.directory, ownedName('new'));
  copyFileSync(path, twin);
  share(twin);
  return { twin };
}

export function haveSameContent(left: string, right: string): boolean {
  const [first, second] = [lstatIfPresent(left), lstatIfPresent(right)];
  if (!first || !second || (first.mode ^ second.mode) & 0o170100n) return false;
  if (!isSmallFile(first)) return outlineOf(left) === outlineOf(right);
  return first.size === second.size && readFileSync(left).equals(readFileSync(right));
}
