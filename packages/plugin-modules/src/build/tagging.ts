import { GbpError } from '@gbp-ts/core';
import { canTag, type Source, type TaggableSource } from '@gbp-ts/plugin-release/api';
import { tagOf } from '../plan/stamp.ts';
import type { Sources } from '../sources.ts';
import type { Run } from './types.ts';

export function taggable(source: Source): TaggableSource {
  if (canTag(source)) return source;
  const problem = `${source.location} cannot be tagged, so it cannot be released`;
  throw new GbpError('source-not-taggable', problem, 'Keep a module in Git or CVS.');
}

export function tagSource({ request, stamp }: Run, { source, head }: Sources, what: string): Promise<void> {
  const message = `Release ${request.name ?? ''} of ${what}`;
  // No other run has this stamp, so a tag that is partly there is our own.
  return taggable(source).tag({ name: tagOf(stamp), revision: head, message, isRetry: true });
}

/** A release is exported from its tag. An integration has none. */
export async function exportTagged(
  { request, stamp }: Run,
  { source, head }: Sources,
  directory: string,
): Promise<void> {
  const revision = request.status === 'release' ? await taggable(source).findTag(tagOf(stamp)) : head;
  if (revision?.id === head.id) return source.export(revision, directory);
  throw new GbpError(
    'release-tag-moved',
    `The tag ${tagOf(stamp)} in ${source.location} no longer marks what this release tagged`,
    'Put the tag back, or commit a change and release again.',
  );
}
