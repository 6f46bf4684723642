import { existsSync, readdirSync, renameSync, rmdirSync } from 'node:fs';
import { lstatIfPresent } from '../../files.ts';
import type { Logger } from '../../log/logger.ts';
import type { Repository } from '../../repository/types.ts';
import { splitNul } from '../../text/decode.ts';
import { fingerprint } from '../file-changes.ts';
import { literalPaths, refCommands } from '../git-changes.ts';
import type { FileStep, Step } from '../journal.ts';
import { removeAbandoned, removeTree } from '../scratch.ts';
import type { RefUpdate } from '../types.ts';
import { undoIntegration } from './integration.ts';
import type { Rescue } from './rescue.ts';
import { removeIndexEntries, undoTree } from './tree.ts';

export interface Undoing {
  readonly open: (root: string) => Promise<Repository>;
  readonly log: Logger;
  readonly rescue: Rescue;
  /**
   * After a kill, a file that we did not write holds the user's later work, and stays. Within the run it holds a
   * hook's, and is put back once a copy is safe.
   */
  readonly afterKill: boolean;
}

function hasNewerContent(directory: Buffer, time: bigint): boolean {
  return readdirSync(directory, 'buffer').some((name) => {
    const path = Buffer.concat([directory, Buffer.from('/'), name]);
    const stats = lstatIfPresent(path);
    return stats && (stats.ctimeNs > time || (stats.isDirectory() && hasNewerContent(path, time)));
  });
}

function undoFile({ path, backup, before, after, time }: FileStep, { rescue, afterKill }: Undoing): void {
  const current = fingerprint(path);
  if (current === before || (backup && !lstatIfPresent(backup))) return;
  const wasWorkedIn = afterKill && time && current === after && hasNewerContent(Buffer.from(path), BigInt(time));
  if (wasWorkedIn || (current !== undefined && current !== after)) {
    rescue.keep(afterKill ? backup : path, path);
    if (afterKill) return;
  }
  if (!backup || lstatIfPresent(path)?.isDirectory() || lstatIfPresent(backup)?.isDirectory()) removeTree(path);
  if (backup) renameSync(backup, path);
}

async function undoRefs(repository: Repository, updates: readonly RefUpdate[]): Promise<void> {
  const reversed = await Promise.all(
    updates.map(async ({ ref, from }) => ({ ref, from: await repository.resolve(ref), to: from })),
  );
  const moved = reversed.filter(({ from, to }) => from !== to);
  if (moved.length === 0) return;
  await repository.git(['update-ref', '-m', 'gbp: undo', '--stdin'], { input: refCommands(repository, moved) });
}

async function undoIndex(repository: Repository, paths: readonly string[], entries: string): Promise<void> {
  const { stdout } = await repository.git(['ls-files', '-z', '--', ...paths], { env: literalPaths });
  const input = Buffer.concat([removeIndexEntries(repository, splitNul(stdout)), Buffer.from(entries, 'latin1')]);
  await repository.git(['update-index', '-z', '--index-info'], { input });
}

/** Safe to repeat, and safe for a step that never began or stopped half way. */
export async function undoStep(step: Step, undoing: Undoing): Promise<void> {
  if (step.kind === 'file') {
    undoFile(step, undoing);
  } else if (step.kind === 'directory') {
    removeAbandoned(step.path);
    if (existsSync(step.path) && readdirSync(step.path).length === 0) rmdirSync(step.path);
  } else {
    const repository = await undoing.open(step.root);
    if (step.kind === 'refs') await undoRefs(repository, step.updates);
    else if (step.kind === 'tree') await undoTree(repository, step, undoing);
    else if (step.kind === 'integration') await undoIntegration(repository, step, undoing);
    else if (step.kind === 'index') await undoIndex(repository, step.paths, step.entries);
    else if (step.from.startsWith('refs/')) await repository.git(['symbolic-ref', 'HEAD', step.from]);
    else await repository.git(['update-ref', '--no-deref', 'HEAD', step.from]);
  }
}
