import { findProgram, GbpError, missingProgram, type Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';

/** The first of these programs that is installed. */
export function requireClient(context: Context<unknown>, ...names: [string, ...string[]]): string {
  const found = names.find((name) => findProgram(name, context.env));
  if (!found) throw missingProgram(names[0]);
  return found;
}

/** A URL as it is written, or an absolute path. */
export function urlOrPath(settings: Settings, key: string): string {
  const value = settings.get(key) ?? '';
  return /^[^/-][^/]*:/.test(value) ? value : (settings.path(key) ?? '');
}

export function withoutPassword(location: string): string {
  return location.replace(/^(\w[\w+]*:\/\/)[^/@]*@/, '$1').replace(/^(:pserver:[^:@]*):[^@]*@/, '$1@');
}

export function unknownBranch(branch: string, location: string): GbpError {
  return new GbpError(
    'source-branch-missing',
    `There is nothing to release on '${branch}' in ${location}`,
    "Check the branch's name, and that it has a commit.",
  );
}

export function tagTaken(name: string, location: string, how = ''): GbpError {
  return new GbpError(
    'release-tag-taken',
    `The tag '${name}' in ${location} already marks other sources`,
    `Choose another version${how}, release what is tagged with --no-tag, or move the tag with --force-tag.`,
  );
}

/** What `git ls-remote` printed: each ref with its id. */
export function parseRefs(listing: string): Map<string, string> {
  return new Map(listing.split('\n').flatMap((line) => (line ? [line.split('\t').reverse() as [string, string]] : [])));
}
