// How the same command, run again, finishes what a killed run left past its commit point.
import { readHead } from '../effects/git-changes.ts';
import { refUpdatesOf } from '../effects/steps.ts';
import type { RefUpdate } from '../effects/types.ts';
import { isInPlace } from '../effects/undo/forward.ts';
import { errorMessage } from '../errors.ts';
import { requireNotCheckedOutElsewhere } from '../repository/checks.ts';
import type { Repository } from '../repository/types.ts';
import type { Reverting } from './checkout.ts';
import { parseReversal } from './filing.ts';
import { readHistory } from './history.ts';
import { listEntries, markFinished, readEntries, type ReadEntry } from './log.ts';
import { netOf } from './net.ts';
import { shortName } from './plan-refs.ts';
import type { Recorder } from './recorder.ts';
import { applyReversal, planReversal } from './revert.ts';

/** The newest first. */
function interrupted({ settings }: Recorder): ReadEntry[] {
  return readEntries(listEntries(settings.stateDirectory).filter(({ isInterrupted }) => isInterrupted)).reverse();
}

const branchMovesOf = (repository: Repository, entry: ReadEntry): RefUpdate[] =>
  [...netOf(repository, [entry]).refs.values()].filter(
    ({ ref, from, to }) => ref.startsWith('refs/heads/') && from !== to,
  );

async function warnOfDropped({ repository, log }: Reverting, entry: ReadEntry): Promise<void> {
  for (const { ref, to } of branchMovesOf(repository, entry))
    if (to && !(await repository.isAncestor(to, ref)))
      log.warn(`'${shortName(ref)}' no longer has ${to.slice(0, 7)} from the interrupted run, and stays as it is`);
}

/** Moves the branches forward again that have been reset to where the killed run found them, while its tags stand. */
async function catchUp(
  { repository, effects }: Reverting,
  entry: ReadEntry,
  tags: readonly RefUpdate[],
): Promise<void> {
  for (const { ref, to } of tags) if ((await repository.resolve(ref)) !== to) return;
  const behind: RefUpdate[] = [];
  for (const move of branchMovesOf(repository, entry)) {
    if (!move.to || (await repository.resolve(move.ref)) !== move.from) continue;
    await requireNotCheckedOutElsewhere(repository, shortName(move.ref));
    behind.push(move);
  }
  if (behind.length === 0 || (!repository.bare && (await repository.status()).length > 0)) return;
  const head = await readHead(repository);
  await effects.transaction(async () => {
    effects.joinOperation(entry.operation);
    await effects.updateRefs(behind, 'finish an interrupted run');
    const { from, to } = behind.find(({ ref }) => ref === head) ?? {};
    if (to && !repository.bare) await effects.updateWorkTree(from, to);
  });
}

/** The way for a command that knows what is left to do, and goes on from there. */
export async function resumeInterrupted(context: Reverting, recorder: Recorder, ref: string): Promise<boolean> {
  const { repository, effects } = context;
  for (const entry of [...recorder.passedOver, ...interrupted(recorder)]) {
    const to = refUpdatesOf(entry.steps).find((update) => update.ref === ref)?.to;
    if (!to || entry.title !== recorder.settings.title) continue;
    const stands = ref.startsWith('refs/tags/')
      ? to === (await repository.resolve(ref))
      : await repository.isAncestor(to, ref);
    if (!stands) continue;
    if (recorder.resumed?.entry.number !== entry.number) await warnOfDropped(context, entry);
    effects.joinOperation(entry.operation);
    recorder.resumed = { entry };
    return true;
  }
  return false;
}

async function takeBack(context: Reverting, recorder: Recorder, entry: ReadEntry): Promise<boolean> {
  const { repository, effects } = context;
  const history = readHistory(repository);
  const isReversal = parseReversal(entry.operation) !== undefined;
  const isLast = listEntries(recorder.settings.stateDirectory).at(-1)?.number === entry.number;
  if (!(isReversal ? isLast : history.done.includes(entry.operation))) return false;
  return effects.transaction(async () => {
    const plan = (await isInPlace(repository, entry)) && (await planReversal(repository, netOf(repository, [entry])));
    if (!plan || plan.obstacles.length > 0) return false;
    await applyReversal(context, plan, 'start again');
    recorder.resumed = { entry, isTakenBack: true };
    return true;
  });
}

/**
 * The way for any other command: it starts again from where the killed transaction began, provided that nothing builds
 * on that. A tag may have been pushed with no trace here, so a transaction that made one always stays.
 */
export async function startAgain(context: Reverting, recorder: Recorder): Promise<void> {
  for (const entry of interrupted(recorder).filter((other) => recorder.repeats(other))) {
    const isReversal = parseReversal(entry.operation) !== undefined;
    const tags = refUpdatesOf(entry.steps).filter(({ ref, to }) => to && ref.startsWith('refs/tags/'));
    if (!isReversal && tags.length > 0) {
      await catchUp(context, entry, tags).catch((error: unknown) => {
        context.log.debug(`Cannot catch up: ${errorMessage(error)}`);
      });
      continue;
    }
    const isTakenBack = await takeBack(context, recorder, entry).catch((error: unknown) => {
      recorder.resumed = undefined;
      context.log.debug(`Cannot start again: ${errorMessage(error)}`);
    });
    if (isTakenBack && !isReversal) recorder.operation = entry.operation;
    if (isTakenBack) continue;
    markFinished(entry);
    recorder.passedOver.push(entry);
  }
}
