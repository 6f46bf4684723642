import { GbpError, type Context, type Repository } from '@gbp-ts/core';

export interface Upstream {
  readonly remote: string;
  /** The branch's short name on the remote. */
  readonly branch: string;
  /** The ref here that mirrors it. */
  readonly ref: string;
}

export interface LocalBranch {
  readonly name: string;
  readonly id: string;
  readonly upstream: Upstream | undefined;
}

export const pristineBranch = 'pristine-tar';

interface BranchOptions {
  readonly 'upstream-branch': string;
  readonly 'pristine-tar': boolean;
}

/** The branches that gbp works with. An empty name leaves one out. */
export function packagingBranches(debian: string, options: BranchOptions): string[] {
  const names = [debian, options['upstream-branch'], options['pristine-tar'] ? pristineBranch : ''];
  return [...new Set(names)].filter(Boolean);
}

export async function localBranches(repository: Repository): Promise<Map<string, LocalBranch>> {
  const format = '%(refname:lstrip=2) %(objectname) %(upstream) %(upstream:remoteref) %(upstream:remotename)';
  const { text } = await repository.git(['for-each-ref', `--format=${format}`, 'refs/heads']);
  const branches = (text ? text.split('\n') : []).map((line): LocalBranch => {
    const [name = '', id = '', ref, merge = '', remote] = line.split(' ');
    const upstream = ref && remote ? { remote, branch: merge.replace(/^refs\/heads\//, ''), ref } : undefined;
    return { name, id, upstream };
  });
  return new Map(branches.map((branch) => [branch.name, branch]));
}

/** The remote of the current branch, else `origin`. */
export function defaultRemote(branches: ReadonlyMap<string, LocalBranch>, current: string | undefined): string {
  const remote = branches.get(current ?? '')?.upstream?.remote;
  return remote && remote !== '.' ? remote : 'origin';
}

export const trackingRef = (remote: string, branch: string): string => `refs/remotes/${remote}/${branch}`;

export type Workplace = Pick<Context, 'repository' | 'effects' | 'log'>;

export async function requireRemotes({ repository }: Workplace, names: readonly string[]): Promise<void> {
  const known = (await repository.git(['remote'])).text.split('\n').filter(Boolean);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new GbpError(
    'unknown-remote',
    `There is no remote '${unknown}'`,
    `${known.length > 0 ? `Name one of ${known.join(', ')}, or add` : 'Add'} one with 'git remote add'.`,
  );
}

/** Runs a git command that changes the repository's configuration or checkout. */
export async function changeWithGit({ repository, effects }: Workplace, args: readonly string[]): Promise<void> {
  await effects.perform(`run git ${args.join(' ')}`, () => repository.git(args));
}

export async function track(context: Workplace, branch: string, remote: string): Promise<void> {
  await changeWithGit(context, ['config', `branch.${branch}.remote`, remote]);
  await changeWithGit(context, ['config', `branch.${branch}.merge`, `refs/heads/${branch}`]);
}
