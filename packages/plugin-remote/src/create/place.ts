import { resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { formatTemplate, GbpError, type Context } from '@gbp-ts/core';

/** Where a repository is to be made. */
export interface Place {
  readonly url: string;
  /** The arguments that make `ssh` reach the machine. Nothing for this one. */
  readonly ssh: readonly string[] | undefined;
  /** It may start with `~/` or `~user/`. */
  readonly path: string;
}

const login = String.raw`(?<user>\w[\w.+-]*@)?(?:\[(?<bracketed>[\da-fA-F:]+)\]|(?<host>\w[\w.-]*))`;
const sshUrl = new RegExp(String.raw`^(?:git\+)?ssh://${login}(?::(?<port>\d+))?(?<path>/.+)$`);
const scpStyle = new RegExp(`^${login}:(?!//|:)(?<path>.+)$`);

function badPattern(pattern: string, reason: string): GbpError {
  return new GbpError(
    'bad-remote-url',
    `Cannot create a repository at '${pattern}': ${reason}`,
    'Set remote-url-pattern to ssh://[USER@]HOST[:PORT]/PATH/%(pkg)s.git, or to a local path.',
  );
}

/** A relative path starts at the repository's root, and `~` and `~user` are what a shell makes of them. */
async function localPlace({ repository, run }: Context<unknown>, pattern: string, text: string): Promise<Place> {
  const tilde = /^~[\w.-]*(?=\/)/.exec(text)?.[0] ?? '';
  const home = tilde && (await run('/bin/sh', ['-c', `printf %s ${tilde}`])).text;
  if (home.startsWith('~')) throw badPattern(pattern, `there is no home directory ${tilde}`);
  const path = resolve(repository.root, home + text.slice(tilde.length));
  return { url: path, ssh: undefined, path };
}

export async function findPlace(context: Context<unknown>, pattern: string, pkg: string): Promise<Place> {
  if (!pattern.includes('%(pkg)s') && !pattern.endsWith('.git')) {
    throw badPattern(pattern, 'it neither holds %(pkg)s nor ends in .git');
  }
  const url = formatTemplate(pattern, { pkg });
  if (!/^[^/]*:/.test(url)) return localPlace(context, pattern, url);
  const full = sshUrl.exec(url)?.groups;
  const { user = '', host, bracketed = '', port, path } = full ?? scpStyle.exec(url)?.groups ?? {};
  if (!path) throw badPattern(pattern, 'it is not a valid ssh address');
  const ssh = [...(port ? ['-p', port] : []), user + (host ?? bracketed)];
  return { url, ssh, path: (full ? unescape(path) : path).replace(/^\/~/, '~') };
}
