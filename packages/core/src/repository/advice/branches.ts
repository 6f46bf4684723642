import { listSome } from '../../text/format.ts';
import { quoteShell } from '../../text/shell.ts';
import type { Repository } from '../types.ts';

export interface MissingBranch {
  /** The short name. */
  readonly name: string;
  /** The option that names it. */
  readonly option: string;
  /** `git-` for buildpackage. */
  readonly flagPrefix?: string;
  /** A revision from which the branch could start. */
  readonly start?: string | undefined;
}

export interface BranchAdvice {
  readonly remedy: string;
  /** The remote's branch of that name, such as `origin/upstream`, if there is just one to choose. */
  readonly remote?: string;
  /** The branch that has this job under another name, such as `upstream/latest`, if there is just one. */
  readonly instead?: string;
}

const usualNames: Readonly<Record<string, RegExp>> = {
  'debian-branch': /^(master|main|debian(\/.+)?)$/,
  'upstream-branch': /^upstream([/-].+)?$/,
};

export function adviseSetting(option: string, branch: string, flagPrefix: string): string {
  const flag = `--${flagPrefix}${option}=${quoteShell(branch)}`;
  return `If '${branch}' is the one, pass ${flag}, or set '${option} = ${branch}' in debian/gbp.conf.`;
}

/** What to do about a branch that does not exist here, from the branches and tags that do. */
export async function adviseOnMissingBranch(repository: Repository, missing: MissingBranch): Promise<BranchAdvice> {
  const { name, option, flagPrefix = '', start } = missing;
  const branches = (await repository.refs('refs/heads', 'refs/remotes'))
    .map((ref) => ({ ...ref, short: ref.name.replace(/^refs\/(heads|remotes\/[^/]+)\//, '') }))
    .filter(({ short }) => short !== 'HEAD');
  // Git cannot have both `upstream` and `upstream/latest`.
  const isBlocked = branches.some(
    (ref) => ref.name.startsWith(`refs/heads/${name}/`) || name.startsWith(`${ref.short}/`),
  );
  const namesakes = branches.filter(({ short }) => short === name && !isBlocked);
  const chosen = namesakes.find((ref) => ref.name.startsWith('refs/remotes/origin/')) ?? namesakes[0];
  if (chosen) {
    const remote = chosen.name.slice('refs/remotes/'.length);
    const isCertain = remote.startsWith('origin/') || namesakes.every(({ id }) => id === chosen.id);
    const remedy = `Track it: git branch --track ${quoteShell(name)} ${quoteShell(remote)}`;
    return isCertain ? { remedy, remote } : { remedy: `Several remotes have it. ${remedy}` };
  }

  const candidates = new Set<string>();
  for (const { short, id } of branches) {
    if (!short.startsWith(`${name}/`) && !usualNames[option]?.test(short)) continue;
    if (option !== 'debian-branch' || (await repository.resolve(`${id}:debian/changelog`))) candidates.add(short);
  }
  const [first, ...others] = [...candidates].sort((a, b) => Number(/latest$/.test(b)) - Number(/latest$/.test(a)));
  const isTag = (await repository.resolve(`refs/tags/${name}`)) !== undefined;
  // Packaging is done on the current branch, so that is not upstream's.
  const taken = option === 'upstream-branch' ? await repository.currentBranch() : undefined;
  const local = branches.flatMap((ref) => (ref.name.startsWith('refs/heads/') && ref.short !== taken ? ref.short : []));
  const canStart = start !== undefined && !isBlocked && !isTag;
  const sentences = [
    isTag && `'${name}' is a tag, and --${flagPrefix}${option} takes a branch.`,
    first && adviseSetting(option, first, flagPrefix),
    others.length > 0 && `It could also be ${listSome(others)}.`,
    canStart && `${first ? 'Otherwise start' : 'Start'} it: git branch ${quoteShell(name)} ${quoteShell(start)}`,
    !first &&
      `If it has another name, give that with --${flagPrefix}${option}${local.length > 0 ? `. The branches here: ${listSome(local)}` : ''}.`,
  ];
  return { remedy: sentences.filter(Boolean).join('\n'), ...(first && others.length === 0 && { instead: first }) };
}
