import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { errorCode, errorMessage } from '../../errors.ts';
import { attempt, lstatIfPresent } from '../../files.ts';
import { fileAway } from '../../operations/filing.ts';
import type { Recorder } from '../../operations/recorder.ts';
import { keyOf, readFiles, readIndex } from '../../repository/path-states.ts';
import type { Repository } from '../../repository/types.ts';
import { unfinishedCommand } from '../../repository/unfinished.ts';
import { isWithin } from '../confine.ts';
import type { Journal, JournalContent } from '../journal.ts';
import { removeTree } from '../scratch.ts';
import { isChange, refUpdatesOf, type FileStep, type Step } from '../steps.ts';
import { completeCheckout, fateOf, isInPlace } from './forward.ts';
import { Rescue, type Undoing } from './rescue.ts';
import { undoStep } from './undo.ts';

const isPastCommitPoint = (steps: readonly Step[]): boolean =>
  steps.some(({ kind }) => kind === 'head') || refUpdatesOf(steps).some(({ from, to }) => from !== to);

/** Whether git holds the file as it is now: the user has staged, committed, restored or switched away from it since. */
async function isSettled(repository: Repository, { path }: FileStep, head: string): Promise<boolean> {
  const name = relative(repository.root, path);
  const [key, index] = [keyOf(Buffer.from(name)), await readIndex(repository)];
  if (index.has(key)) return (await readFiles(repository, index, [key])).get(key) === index.get(key);
  return !lstatIfPresent(path) && isWithin(path, repository.root) && !!(await repository.readFile(head, name));
}

/** Keeps a file's old content, unless the commit from which the run set out has it. */
async function keepOld(
  repository: Repository,
  { backup, path }: FileStep,
  head: string,
  rescue: Rescue,
): Promise<void> {
  const committed = await repository.readFile(head, relative(repository.root, path));
  if (!backup || !lstatIfPresent(backup)?.isFile() || !committed?.equals(readFileSync(backup)))
    rescue.keep(backup, path);
}

/** Takes back the steps from `start` on, as far as the user has not built on them. */
async function clearUp(
  journal: Journal,
  start: number,
  repository: Repository | undefined,
  undoing: Undoing,
): Promise<void> {
  const content = journal.read();
  const { head = 'HEAD' } = content;
  const inPlace = !repository || (await isInPlace(repository, content));
  for (const [position, step] of [...content.steps.entries()].slice(start).reverse()) {
    if (step.kind === 'file' && repository && (await isSettled(repository, step, head)))
      await keepOld(repository, step, head, undoing.rescue);
    else if (isChange(step) && step.kind !== 'refs' && (inPlace || !['tree', 'index'].includes(step.kind)))
      await undoStep(step, undoing);
    if (step.kind === 'file' && step.backup) removeTree(step.backup);
    journal.truncate(content.offsets[position] ?? 0);
  }
}

/** Makes the journal say what came of its last step. */
async function settleLastStep(journal: Journal, repository: Repository, undoing: Undoing): Promise<void> {
  const { steps, offsets } = journal.read();
  const last = steps.at(-1);
  if (last?.kind === 'integration') await undoStep(last, undoing);
  const fate = last && (await fateOf(repository, last));
  if (!fate) return;
  if (fate[0] !== last) journal.truncate(offsets.at(-1) ?? 0);
  if (fate.length > 0) journal.append(...fate.filter((step) => step !== last), { kind: 'done' });
  // What was staged for a commit that never came.
  else if (steps.at(-2)?.kind === 'index' && last.kind === 'refs')
    await clearUp(journal, steps.length - 2, repository, undoing);
}

/** Returns whether what the run had done stays. */
async function resolve(journal: Journal, repository: Repository | undefined, undoing: Undoing): Promise<boolean> {
  if (repository) await settleLastStep(journal, repository, undoing);
  const content = journal.read();
  if (!repository || !isPastCommitPoint(content.steps)) {
    await clearUp(journal, 0, repository, undoing);
    return false;
  }
  journal.append(...(await completeCheckout(repository, content, undoing)), { kind: 'done' });
  return true;
}

/** Deals with the journal of a killed run, and leaves none. The caller holds the lock. */
export async function recover(
  journal: Journal,
  { open, log, recorder }: Pick<Undoing, 'open' | 'log'> & { readonly recorder: Recorder },
): Promise<void> {
  const undoing = { open, log, rescue: new Rescue(journal.stateDirectory), afterKill: true };
  let content: JournalContent | undefined;
  let repository: Repository | undefined;
  let stays = true;
  try {
    content = journal.read();
    const root = content.root ?? content.steps.find((step) => 'root' in step)?.root ?? recorder.root;
    if (!content.steps.some(isChange)) {
      journal.discard([]);
      return;
    }
    // Half a line would spoil the next one.
    journal.truncate(content.end);
    if (root && existsSync(root)) repository = await open(root);
    if (!content.isDisplaced && (repository ?? !root)) stays = await resolve(journal, repository, undoing);
  } catch (error) {
    // While git itself is held up, the next run will have more luck.
    const isLocked = repository && existsSync(join(repository.gitDir, 'index.lock'));
    if (isLocked === true || errorCode(error) === 'git-still-running') throw error;
    log.warn(`Cannot follow the journal of an interrupted run, so check 'git status': ${errorMessage(error)}`);
    // Without a log to go to, the old files would be lost.
    if (!content || !recorder.root) undoing.rescue.keep(journal.directory, 'journal');
  } finally {
    undoing.rescue.report(log);
  }
  const name = `'${content?.command ?? content?.title}' was interrupted`;
  const underWay = repository && content?.steps.at(-1)?.kind === 'integration' && unfinishedCommand(repository);
  const rest = underWay ? `the 'git ${underWay}' that is under way is yours to finish` : 'cleared up after it';
  if (content && !stays) log.warn(`${name} before any ref moved; ${rest}`);
  else if (content)
    log.warn(`${name}; what it had done stays${recorder.repeats(content) ? '' : ', and running it again finishes it'}`);
  if (content && stays) await fileAway(recorder.settings, journal, attempt(() => journal.read()) ?? content, true);
  else journal.discard(content?.steps ?? []);
}
