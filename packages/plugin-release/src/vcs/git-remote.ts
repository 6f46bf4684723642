import type { Context } from '@gbp-ts/core';
import { parseRefs } from './common.ts';
import { enterLocal } from './git.ts';
import type { Source } from './types.ts';

/** The remote of the branch that is released from a clone. */
export interface Remote {
  readonly context: Context<unknown>;
  readonly name: string;
  readonly branch: string | undefined;
  /** The remote's branch that this one follows. */
  readonly followed: string | undefined;
}

/** A mere warning is not worth a password prompt or a long wait. */
const unasked = { GIT_TERMINAL_PROMPT: '0', GIT_ASKPASS: 'false', SSH_ASKPASS: 'false', SSH_ASKPASS_REQUIRE: 'force' };
const patience = 10_000;

export async function remoteOf(
  source: Source,
  wanted: string | undefined,
  use: 'fetch' | 'push',
): Promise<Remote | undefined> {
  const local = await enterLocal(source, wanted);
  if (!local) return undefined;
  const { context, branch } = local;
  const config = await context.repository.gitConfig();
  const own = (key: string): string | undefined => (branch ? config.get(`branch.${branch}.${key}`) : undefined);
  const forPushes = use === 'push' ? [own('pushremote'), config.get('remote.pushdefault')] : [];
  const name = [...forPushes, own('remote'), 'origin'].find((remote) => remote && config.has(`remote.${remote}.url`));
  if (!name) return undefined;
  return {
    context,
    name,
    branch,
    followed: name === own('remote') ? own('merge')?.replace('refs/heads/', '') : branch,
  };
}

/** Whether `commit` has all that `tip` has. A tip that was never fetched is ahead. */
export async function contains({ repository }: Context<unknown>, commit: string, tip: string): Promise<boolean> {
  return (await repository.resolveCommit(tip)) !== undefined && repository.isAncestor(tip, commit);
}

/** Asks the remote, and goes by the last fetch if it does not answer. */
export async function warnIfBehind(source: Source, wanted: string | undefined): Promise<void> {
  const remote = await remoteOf(source, wanted, 'fetch');
  if (!remote?.branch || !remote.followed) return;
  const { context, name, branch, followed } = remote;
  const ref = `refs/heads/${followed}`;
  const options = { cwd: context.repository.root, env: unasked, timeout: patience };
  const tip = await context.run('git', ['ls-remote', '--', name, ref], options).then(
    ({ text }) => parseRefs(text).get(ref),
    () => context.repository.resolve(`refs/remotes/${name}/${followed}`),
  );
  if (!tip || (await contains(context, `refs/heads/${branch}`, tip))) return;
  context.log.warn(
    `'${branch}' is behind ${name}/${followed}, whose newer commits are left out. To have them, pull first`,
  );
}
