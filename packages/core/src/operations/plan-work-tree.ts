// The work tree follows HEAD by a checkout. What the operation wrote or staged itself gets its own old content.
import { relative } from 'node:path';
import { isWithin } from '../effects/confine.ts';
import { isInPlace } from '../effects/undo/forward.ts';
import { emptyTree } from '../repository/open.ts';
import { nameOf, parseIndex, readFiles, readIndex, readTree, type States } from '../repository/path-states.ts';
import type { Repository } from '../repository/types.ts';
import type { Net } from './net.ts';
import { isAsFound, planFiles, type FileRestoration } from './plan-files.ts';
import { nameCommits, type RefsPlan } from './plan-refs.ts';

export interface Checkout {
  readonly from: string;
  readonly to: string;
  /** The paths that hold something else than `from`, with what they hold. */
  readonly dirty: States;
  /** The paths that stay as `from` has them. */
  readonly spared: States;
}

export interface WorkTreePlan {
  readonly files: readonly FileRestoration[];
  readonly checkout?: Checkout | undefined;
  /** The index entries to set afterwards. */
  readonly index: States;
  /** The user's later work that would be overwritten: files by their full path, and staged blobs by their name. */
  readonly editedFiles: readonly string[];
  readonly editedEntries: States;
  readonly obstacles: readonly string[];
}

/** The index entries that the operation found and changed, and the paths of those that it committed as they were. */
async function formerEntries(repository: Repository, net: Net, from: States): Promise<[States, Set<string>]> {
  const [entries, committed] = [new Map<string, string>(), new Set<string>()];
  for (const step of net.indexes) {
    const [before, after] = [parseIndex(step.entries), step.after === undefined ? from : parseIndex(step.after)];
    const added = [...from.keys()].filter((key) =>
      step.paths.some((path) => path === '.' || isWithin(nameOf(key), path)),
    );
    for (const key of new Set([...before.keys(), ...added])) {
      if (entries.has(key) || before.get(key) === after.get(key)) continue;
      if (!(await isAsFound(repository, net, step.tree, nameOf(key)))) continue;
      entries.set(key, before.get(key) ?? '');
      if (step.after === undefined) committed.add(key);
    }
  }
  return [entries, committed];
}

/** The commits that have taken up the files which the operation wrote: on the branch where it ended, or on this one. */
async function laterCommits(
  repository: Repository,
  net: Net,
  tips: readonly string[],
  files: readonly FileRestoration[],
): Promise<string[]> {
  const paths = files.flatMap(({ key, path }) => (key ? [`:(literal)${relative(repository.root, path)}`] : []));
  if (paths.length === 0) return [];
  const base = (net.trees && (await repository.resolveCommit(net.trees.to))) ?? net.last.head;
  for (const tip of tips) {
    const later =
      base && (await repository.isAncestor(base, tip)) && (await nameCommits(repository, tip, [base], paths));
    if (later) return [`a later commit holds what it wrote: ${later}`];
  }
  return [];
}

export async function planWorkTree(repository: Repository, net: Net, refs: RefsPlan): Promise<WorkTreePlan> {
  const { root } = repository;
  const { last } = net;
  const left = last.steps.findLast((step) => step.kind === 'head')?.to ?? (last.branch && `refs/heads/${last.branch}`);
  const isElsewhere = left !== undefined && left !== refs.head.now;
  // What was committed on another branch is not in this work tree.
  let files = (await planFiles(repository, net)).filter(({ key }) => !key || !isElsewhere || !net.hasCommit);
  const nothing = { index: new Map(), editedEntries: new Map(), obstacles: [] };
  const editedOf = (list: FileRestoration[]): string[] =>
    list.filter(({ isEdited }) => isEdited).map(({ path }) => path);
  if (repository.bare) return { ...nothing, files, editedFiles: editedOf(files) };

  const [head, inPlace] = await Promise.all([repository.resolve('HEAD'), isInPlace(repository, last)]);
  const empty = emptyTree(repository);
  const [from, to] = inPlace && net.trees ? [net.trees.to, net.trees.from] : [head ?? empty, refs.commit ?? empty];
  const [now, then, index] = await Promise.all([
    readTree(repository, from),
    readTree(repository, to),
    readIndex(repository),
  ]);
  const [entries, committed] = isElsewhere
    ? [new Map<string, string>(), new Set()]
    : await formerEntries(repository, net, now);
  const covering = (key: string): FileRestoration | undefined =>
    files.find((file) => file.key !== undefined && (key === file.key || key.startsWith(`${file.key}/`)));
  const differing = [...new Set([...now.keys(), ...then.keys()])].filter((key) => now.get(key) !== then.get(key));
  const spared = differing.filter((key) => committed.has(key) || covering(key)?.isGits === false);
  for (const key of spared) if (!entries.has(key)) entries.set(key, then.get(key) ?? '');
  const unmerged = [...index].flatMap(([key, state]) => (state.split(' ').length > 2 ? [key] : []));
  const gits = files.flatMap(({ key, isGits }) => (key && isGits ? [key] : []));
  const checkedOut = new Set([...differing, ...unmerged, ...gits]);
  for (const key of spared) checkedOut.delete(key);

  const keys = [...new Set([...checkedOut, ...entries.keys()])];
  const onDisk = await readFiles(repository, index, keys, true);
  const staged = net.indexes.map(({ after }) => parseIndex(after ?? ''));
  const dirty: States = new Map();
  const editedEntries: States = new Map();
  const editedFiles: string[] = [];
  for (const key of keys) {
    const [entry = '', file = '', ours = '', goal = ''] = [index, onDisk, now, then].map((states) => states.get(key));
    const known = [ours, goal, entries.get(key), file, ...staged.map((states) => states.get(key))];
    if (!known.includes(entry)) editedEntries.set(key, entry);
    if (!checkedOut.has(key)) continue;
    if (entry !== ours || file !== ours) dirty.set(key, file);
    if (file !== ours && file !== goal && covering(key)?.isEdited !== false) editedFiles.push(`${root}/${nameOf(key)}`);
  }
  files = files.filter(({ isGits }) => !isGits);
  // An editor or a hook may have changed a file before the operation committed it.
  const isCommitted = ({ key }: FileRestoration): boolean =>
    !!key && spared.includes(key) && onDisk.get(key) === now.get(key);
  editedFiles.push(...editedOf(files.filter((file) => !isCommitted(file))));

  // Later commits on a branch that the undo moves are an obstacle already.
  const tips = [...new Set([refs.head.now, left ?? refs.head.now])].filter(
    (tip) => !inPlace && !refs.updates.some(({ ref }) => ref === (tip.startsWith('refs/') ? tip : 'HEAD')),
  );
  const sparedStates = new Map(spared.map((key) => [key, now.get(key) ?? '']));
  return {
    files,
    checkout: checkedOut.size > 0 ? { from, to, dirty, spared: sparedStates } : undefined,
    index: new Map(
      [...entries].filter(([key, state]) => state !== ((checkedOut.has(key) ? then : index).get(key) ?? '')),
    ),
    editedFiles,
    editedEntries,
    obstacles: await laterCommits(repository, net, tips, files),
  };
}
