// What a killed run had done is found out here, and completed. Nothing here moves a ref back.
import { emptyTree } from '../../repository/open.ts';
import { keyOf } from '../../repository/path-states.ts';
import type { Repository } from '../../repository/types.ts';
import { unfinishedCommand } from '../../repository/unfinished.ts';
import { moveRefs, readHead } from '../git-changes.ts';
import { outcomeOf, reflogAction } from '../integrate.ts';
import type { JournalContent } from '../journal.ts';
import { refUpdatesOf, type RefsStep, type Step } from '../steps.ts';
import type { Undoing } from './rescue.ts';
import { settleCheckout } from './tree.ts';

/** Git renames one ref after the other, so a kill can leave some behind. */
async function completeRefs(repository: Repository, step: RefsStep): Promise<Step[]> {
  const updates = step.updates.filter(({ from, to }) => from !== to);
  const now = await Promise.all(updates.map(({ ref }) => repository.resolve(ref)));
  const behind = updates.filter(({ from }, index) => now[index] === from);
  for (const [index, { to, from }] of updates.entries()) {
    const id = now[index];
    const isBuiltOn =
      id && to && id !== from && step.fresh?.includes(to) !== false && (await repository.isAncestor(to, id));
    if (id !== to && !isBuiltOn) continue;
    const exists = await Promise.all(behind.map(async (update) => !update.to || (await repository.resolve(update.to))));
    if (exists.every(Boolean)) await moveRefs(repository, behind, 'finish an interrupted run');
    return [step];
  }
  return [];
}

/** The step as it would have ended, if git made its commit before it was stopped. */
export async function findCommit(repository: Repository, step: RefsStep): Promise<RefsStep[]> {
  const { ref = 'HEAD', from } = step.updates[0] ?? {};
  if ((await repository.resolve(ref)) === from) return [];
  const made = (await repository.log({ include: [ref], exclude: from ? [from] : [], firstParent: true })).at(-1);
  if (!made || made.parents[0] !== from || !made.message.startsWith(step.subject ?? '')) return [];
  return [{ ...step, updates: [{ ref, from, to: made.id }], fresh: [made.id] }];
}

/** What came of the step during which the run was killed, if it is one that moves refs. */
export async function fateOf(repository: Repository, step: Step): Promise<Step[] | undefined> {
  if (step.kind === 'head') return (await readHead(repository)) === step.to ? [step] : [];
  if (step.kind === 'refs')
    return step.updates.every(({ from, to }) => from === to)
      ? findCommit(repository, step)
      : completeRefs(repository, step);
  if (step.kind !== 'integration') return undefined;
  const args = ['log', '--walk-reflogs', '-1', '--format=%gs', `refs/heads/${step.branch}`, '--'];
  const isOurs = (await repository.git(args, { check: false })).text.startsWith(reflogAction(step.command));
  return isOurs ? outcomeOf(repository, step) : [];
}

/** Whether HEAD is where the run left it, on the same commit, with no git command of the user's under way. */
export async function isInPlace(repository: Repository, { steps, ...start }: JournalContent): Promise<boolean> {
  // A journal of format 1 does not say where its run began.
  const first = start.root ? start : steps.find((step) => step.kind === 'tree');
  const [head, commit] = await Promise.all([readHead(repository), repository.resolve('HEAD')]);
  const switched = steps.findLast((step) => step.kind === 'head')?.to;
  const expected = switched ?? (first?.branch ? `refs/heads/${first.branch}` : first?.head) ?? head;
  const moved = refUpdatesOf(steps).findLast(({ ref }) => ref === (head.startsWith('refs/') ? head : 'HEAD'));
  if (unfinishedCommand(repository) || (expected !== head && moved?.ref !== 'HEAD')) return false;
  if (moved) return commit === moved.to;
  const isReached = switched !== undefined && steps.some((step) => step.kind === 'tree' && step.to === commit);
  return isReached || !first || commit === first.head;
}

/** The commit at which the run left its branch, if the user has only built on that since. */
async function builtOn(repository: Repository, { steps, branch }: JournalContent): Promise<string | undefined> {
  const reached = refUpdatesOf(steps).findLast(({ ref }) => ref === `refs/heads/${branch}`)?.to;
  if (!reached || steps.some(({ kind }) => kind === 'head') || unfinishedCommand(repository)) return undefined;
  return (await repository.isAncestor(reached, 'HEAD')) ? reached : undefined;
}

/** Brings the index and work tree in line with HEAD, if the kill came in between, and returns the step for that. */
export async function completeCheckout(
  repository: Repository,
  content: JournalContent,
  undoing: Undoing,
): Promise<Step[]> {
  const [branch, head] = await Promise.all([repository.currentBranch(), repository.resolve('HEAD')]);
  if (repository.bare) return [];
  const inPlace = await isInPlace(repository, content);
  const wanted = inPlace ? (head ?? emptyTree(repository)) : await builtOn(repository, content);
  if (!wanted) return [];
  const spared = inPlace ? [] : (await repository.diffTrees(wanted, 'HEAD')).map(({ path }) => keyOf(path));
  const { steps } = content;
  const own = refUpdatesOf(steps).find(({ ref }) => ref === `refs/heads/${branch}`);
  let held = [(content.root ? content.head : own ? own.from : head) ?? emptyTree(repository)];
  for (const [position, step] of steps.entries()) {
    if (step.kind === 'tree') held = steps[position + 1] ? [step.to] : [step.from, step.to];
    else if (step.kind === 'refs' && step.subject !== undefined) held = step.updates.flatMap(({ to }) => to ?? []);
  }
  const others = held.filter((tree) => tree !== wanted);
  for (const other of others) await settleCheckout(repository, { wanted, other, spared }, undoing);
  const from = held.at(-1) ?? wanted;
  return from === wanted ? [] : [{ kind: 'tree', root: repository.root, branch, head, from, to: wanted, time: '0' }];
}
