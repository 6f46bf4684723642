import { GbpError } from '@gbp-ts/core';
import { canTag, type Revision, type Source, type TaggableSource } from '@gbp-ts/plugin-release/api';
import { tagOf } from '../plan/stamp.ts';
import type { Sources } from '../sources.ts';
import type { Run } from './types.ts';

export function taggable(source: Source): TaggableSource {
  if (canTag(source)) return source;
  const problem = `${source.location} cannot be tagged, so it cannot be released`;
  throw new GbpError('source-not-taggable', problem, 'Keep a module in Git or CVS.');
}

/** By run and location. Modules that share their sources share the tag, even if they are built side by side. */
const tagged = new WeakMap<Run, Map<string, Promise<void>>>();

export function tagSource(run: Run, { source, head }: Sources, what: string): Promise<void> {
  const message = `Release ${run.request.name ?? ''} of ${what}`;
  const tags = tagged.get(run) ?? new Map<string, Promise<void>>();
  // No other run has this stamp, so a tag that is partly there is our own.
  const tag = (): Promise<void> =>
    taggable(source).tag({ name: tagOf(run.stamp), revision: head, message, isRetry: true });
  const tagging = (tags.get(source.location) ?? Promise.resolve()).then(tag, tag);
  tagged.set(run, tags.set(source.location, tagging));
  return tagging;
}

/** A release is built from its tag. An integration has none. */
export async function taggedRevision({ request, stamp }: Run, { source, head }: Sources): Promise<Revision> {
  const revision = request.status === 'release' ? await taggable(source).findTag(tagOf(stamp)) : head;
  if (revision?.id === head.id) return revision;
  throw new GbpError(
    'release-tag-moved',
    `The tag ${tagOf(stamp)} in ${source.location} no longer marks what this release tagged`,
    'Put the tag back, or commit a change and release again.',
  );
}

export async function exportTagged(run: Run, sources: Sources, directory: string): Promise<void> {
  await sources.source.export(await taggedRevision(run, sources), directory);
}
