import { isObjectId, readHead } from '../effects/git-changes.ts';
import type { RefUpdate } from '../effects/types.ts';
import { GbpError } from '../errors.ts';
import { backupRef } from '../repository/backup.ts';
import { requireNotCheckedOutElsewhere } from '../repository/checks.ts';
import type { Repository } from '../repository/types.ts';
import { listSome } from '../text/format.ts';
import type { Net } from './net.ts';

export interface RefsPlan {
  readonly updates: readonly RefUpdate[];
  readonly backups: readonly RefUpdate[];
  /** HEAD's branch in full or its commit: now, and afterwards. */
  readonly head: { readonly now: string; readonly then: string };
  /** The commit that is checked out afterwards. */
  readonly commit: string | undefined;
  readonly obstacles: readonly string[];
}

export const shortName = (ref: string): string => ref.replace(/^refs\/(heads|tags|remotes)\//, '');

export async function nameCommits(
  repository: Repository,
  tip: string,
  exclude: string[],
  paths?: string[],
): Promise<string> {
  const commits = await repository.log({ include: [tip], exclude, limit: 50, ...(paths && { paths }) });
  return listSome(
    commits.map(({ id, message }) => `${id.slice(0, 7)} "${message.split('\n', 1).join('')}"`),
    3,
  );
}

async function describeMove(repository: Repository, { ref, to }: RefUpdate, now: string | undefined): Promise<string> {
  const later = now && to && (await repository.isAncestor(to, now)) && (await nameCommits(repository, now, [to]));
  if (later) return `'${shortName(ref)}' has later commits: ${later}`;
  return `'${shortName(ref)}' has been ${now ? (to ? 'moved' : 'made anew') : 'deleted'} since`;
}

/** Names what a tip has on top of all the operation's commits. */
async function describeBuilder(repository: Repository, net: Net, name: string, tip: string): Promise<string> {
  const own = await Promise.all([...net.fresh].map((id) => repository.resolveCommit(id)));
  const later = await nameCommits(
    repository,
    tip,
    own.filter((id) => id !== undefined),
  );
  return `${name} builds on it${later && `: ${later}`}`;
}

/** The commits on top of this one that were made with a detached HEAD, in any worktree. */
async function detachedWork(repository: Repository, net: Net, commit: string): Promise<string[]> {
  const { text } = await repository.git(['worktree', 'list', '--porcelain']);
  const sentences: string[] = [];
  for (const [, root = '', id = ''] of text.matchAll(/^worktree (.*)\nHEAD (\w+)\ndetached$/gm)) {
    if (net.fresh.has(id) || !(await repository.isAncestor(commit, id))) continue;
    sentences.push(await describeBuilder(repository, net, `the detached HEAD of ${root}`, id));
  }
  return sentences;
}

/** The branches, tags, remotes' branches and detached HEADs that hold a commit which the operation made. */
async function buildersOn(repository: Repository, net: Net, commit: string): Promise<string[]> {
  const args = ['for-each-ref', '--format=%(refname) %(symref)', `--contains=${commit}`];
  const { text } = await repository.git([...args, 'refs/heads', 'refs/tags', 'refs/remotes']);
  const refs = (text.match(/^\S+(?= $)/gm) ?? []).filter(
    (ref) => !net.refs.has(ref) || ref.startsWith('refs/remotes/'),
  );
  const sentences = refs.map(async (ref) => {
    if (ref.startsWith('refs/remotes/')) return `a remote has it, as '${shortName(ref)}'`;
    return describeBuilder(repository, net, `'${shortName(ref)}'`, ref);
  });
  return [...(await Promise.all(sentences)), ...(await detachedWork(repository, net, commit))];
}

function cannot(message: string, remedy: string): GbpError {
  return new GbpError('undo-impossible', `Cannot go back: ${message}`, remedy);
}

export async function planRefs(repository: Repository, net: Net): Promise<RefsPlan> {
  const now = await readHead(repository);
  const updates: RefUpdate[] = [];
  const kept = [...net.foreign];
  const obstacles = new Map<string, string>();
  for (const update of net.refs.values()) {
    const { ref, from, to } = update;
    const id = await repository.resolve(ref);
    if (id === from || from === to || (ref === 'HEAD' && !isObjectId(now))) continue;
    if (from && !(await repository.resolve(from)))
      throw cannot(`git has pruned ${from.slice(0, 7)}, where '${shortName(ref)}' was`, 'Fetch it from another clone.');
    if (ref.startsWith('refs/heads/')) await requireNotCheckedOutElsewhere(repository, shortName(ref));
    const found =
      to && net.fresh.has(to) && (await repository.resolve(to)) ? await buildersOn(repository, net, to) : [];
    if (id !== to) found.unshift(await describeMove(repository, update, id));
    // A ref that holds several of the operation's commits is named once.
    for (const obstacle of found.filter((text) => !obstacles.has(text.replace(/:.*/, ''))))
      obstacles.set(obstacle.replace(/:.*/, ''), obstacle);
    if (id && found.length > 0) kept.push({ ref, id });
    updates.push({ ref, from: id, to: from });
  }

  const then = net.head?.to === now ? net.head.from : now;
  const moved = updates.find(({ ref }) => ref === (isObjectId(then) && then === now ? 'HEAD' : then));
  const commit = moved ? moved.to : await repository.resolve(then);
  // Only a branch that was checked out before its first commit can be so again.
  const wasUnborn = net.trees !== undefined && !(await repository.resolveCommit(net.trees.from));
  if (!commit && !wasUnborn && !repository.bare && (await repository.resolve('HEAD')))
    throw cannot(`HEAD would be on '${shortName(then)}', which would not exist`, 'Switch to another branch first.');
  if (then !== now && !isObjectId(then)) await requireNotCheckedOutElsewhere(repository, shortName(then));

  const names = new Map(kept.map(({ ref, id }) => [backupRef(shortName(ref), id), id]));
  const backups = [...names].map(async ([ref, to]) => ({ ref, from: await repository.resolve(ref), to }));
  return {
    updates,
    backups: await Promise.all(backups),
    head: { now, then },
    commit,
    obstacles: [...obstacles.values()],
  };
}
