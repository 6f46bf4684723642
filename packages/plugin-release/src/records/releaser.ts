import { hostname, userInfo } from 'node:os';
import type { Context } from '@gbp-ts/core';

export interface Releaser {
  /** The login name. */
  readonly account: string;
  readonly host: string;
  readonly name: string;
  readonly email: string;
}

function accountName({ env }: Context<unknown>): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no entry in /etc/passwd.
    return env.USER ?? String(process.getuid?.());
  }
}

/** Who runs the command: by git's identity, else by Debian's variables, else by the account. */
export async function findReleaser(context: Context<unknown>): Promise<Releaser> {
  const { env } = context;
  const [account, host] = [accountName(context), hostname()];
  const identity = await context.run('git', ['-c', 'user.useConfigOnly=true', 'var', 'GIT_COMMITTER_IDENT']).then(
    ({ text }) => text,
    () => '',
  );
  const [, name, email] = /^([^<]*) <([^>]*)>/.exec(identity) ?? /^([^<]*) <([^>]*)>/.exec(env.DEBEMAIL ?? '') ?? [];
  return {
    account,
    host,
    name: name ?? env.DEBFULLNAME ?? account,
    email: email ?? env.DEBEMAIL ?? env.EMAIL ?? `${account}@${host}`,
  };
}
