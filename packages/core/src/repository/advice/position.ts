import { quoteShell } from '../../text/shell.ts';
import type { Repository } from '../types.ts';
import { adviseOnMissingBranch, adviseSetting } from './branches.ts';
import { explainDetachedHead, type Advice } from './stopped.ts';

interface Position {
  readonly wanted: string;
  readonly current: string | undefined;
  readonly flagPrefix: string;
}

async function wayTo(repository: Repository, { wanted, current, flagPrefix }: Position): Promise<string> {
  const option = 'debian-branch';
  const isPackaging = (await repository.resolve('HEAD:debian/changelog')) !== undefined;
  const stay = `To work on this commit all the same, pass --${flagPrefix}ignore-branch.`;
  const adopt = current && isPackaging ? adviseSetting(option, current, flagPrefix) : undefined;
  const exists = await repository.resolve(`refs/heads/${wanted}`);
  const missing = exists ? undefined : await adviseOnMissingBranch(repository, { name: wanted, option, flagPrefix });
  const start = exists ? `refs/heads/${wanted}` : missing?.remote && `refs/remotes/${missing.remote}`;
  if (!start) return (adopt ? [`There is no such branch. ${adopt}`] : [missing?.remedy, stay]).join('\n');
  // The default, `master`, is often upstream's own branch.
  if (adopt && !(await repository.resolve(`${start}:debian/changelog`))) return `That one has no packaging. ${adopt}`;
  const worktree = await repository.otherWorktreeOf(wanted);
  const target = missing?.remote ? `--track ${quoteShell(missing.remote)}` : quoteShell(wanted);
  const go = worktree ? `Go to its worktree: cd ${quoteShell(worktree)}` : `Switch to it: git switch ${target}`;
  return [go, ...(adopt ? [adopt] : []), ...(isPackaging ? [stay] : [])].join('\n');
}

/** Why HEAD is not on the Debian branch, and the way there. */
export async function explainWrongBranch(repository: Repository, position: Position): Promise<Advice> {
  const { wanted, current, flagPrefix } = position;
  const stopped = current ? undefined : explainDetachedHead(repository);
  if (stopped) return stopped;
  if (current === `patch-queue/${wanted}`) {
    return {
      message: `You are on the patch queue of '${wanted}'`,
      remedy: "Run 'gbp pq export --commit' to write the patches and go back, or 'gbp pq switch' only to go back.",
    };
  }
  return {
    message: `The Debian branch is '${wanted}', and you are on ${current ? `'${current}'` : 'no branch'}`,
    remedy: await wayTo(repository, { wanted, current, flagPrefix }),
  };
}
