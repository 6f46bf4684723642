import type { OutgoingHttpHeaders } from 'node:http';
import { GbpError, type Environment } from '@gbp-ts/core';
import type { DestinationLine } from '../destinations/lines.ts';
import type { Publication } from '../destinations/types.ts';

/** How a project on a forge is reached. */
export interface Access {
  readonly location: string;
  /** The address at which the API's paths start. */
  readonly root: string;
  /** The variable that holds the token, or should. */
  readonly variable: string;
  readonly token: string | undefined;
  /** Those that carry the token. */
  readonly headers: OutgoingHttpHeaders;
}

/** Whether nobody on the network can read what goes there. */
export function isPrivate({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || (protocol === 'http:' && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
}

/** The forge's own address, without a slash at its end. */
export function siteOf(line: DestinationLine, usual: string): string {
  const { url = usual } = line.options;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !isPrivate(parsed) || parsed.username || parsed.password || parsed.search)
    throw line.invalid('Give url=https://HOST, with no password. Plain http is only for this machine.');
  return parsed.href.replace(/\/$/, '');
}

/** The first of the variables that is set. The line may name another, but never holds a token itself. */
export function tokenOf(
  env: Environment,
  line: DestinationLine,
  usual: readonly string[],
): Pick<Access, 'variable' | 'token'> {
  const named = line.options['token-variable'];
  const names = named ? [named] : usual;
  const variable = names.find((name) => env[name]?.trim()) ?? names[0] ?? '';
  return { variable, token: env[variable]?.trim() || undefined };
}

export function requireToken({ token, variable, location }: Access): void {
  if (token) return;
  throw new GbpError(
    'forge-token-missing',
    `A release at ${location} needs a token, and ${variable} is not set`,
    `Export ${variable} with a token that may make releases there.`,
  );
}

/** A forge would make a missing tag itself, on whatever its main branch holds. */
export function requireTag({ location }: Access, { tag, revision }: Publication, commit: string | undefined): void {
  if (commit && commit === (revision ?? commit)) return;
  throw new GbpError(
    'forge-tag-missing',
    commit ? `The tag '${tag}' at ${location} marks other sources` : `${location} does not have the tag '${tag}'`,
    "Pass --push to 'create' or 'resume', or push the tag there yourself.",
  );
}
