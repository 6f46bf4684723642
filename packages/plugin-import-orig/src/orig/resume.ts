// Finishes an import whose run was killed after its refs had moved. They stay as they are, since they may be pushed.
import { GbpError } from '@gbp-ts/core';
import { describeMove, treeOf } from '../history/branches.ts';
import { conclude } from '../history/conclude.ts';
import { describeUpstreamTag, upstreamTagName } from '../history/tag.ts';
import type { ImportedRelease } from '../results.ts';
import type { Release } from './identify.ts';
import type { OrigContext } from './options.ts';
import { place } from './parent-directory.ts';
import type { PreparedPart } from './prepare.ts';
import type { Situation } from './situation.ts';
import { storeParts } from './upstream-commit.ts';

function alreadyImported(tag: string): GbpError {
  return new GbpError(
    'already-imported',
    `The upstream tag '${tag}' already exists`,
    'To import other content, give it another version with --upstream-version.',
  );
}

/** The commit of the version's tag, if a killed import made it. Any other tag of that name is an error. */
export async function findUnfinished(
  context: OrigContext,
  situation: Situation,
  version: string,
): Promise<string | undefined> {
  const tag = upstreamTagName(context, version);
  const ref = situation.refs.find(({ name }) => name === `refs/tags/${tag}`);
  if (ref && (await context.effects.resumeInterrupted(ref.name))) return ref.target;
  if (situation.refusal) throw situation.refusal;
  if (ref) throw alreadyImported(tag);
  return undefined;
}

export async function finishImport(
  context: OrigContext,
  { situation: { debian, upstream }, release }: { readonly situation: Situation; readonly release: Release },
  parts: readonly [PreparedPart, ...PreparedPart[]],
  commit: string,
): Promise<ImportedRelease> {
  const { repository, log } = context;
  const tag = describeUpstreamTag(context, release.version, commit);
  const { tree, attributeFiles: files } = await storeParts(context, parts, commit);
  if (tree !== (await treeOf(repository, commit))) throw alreadyImported(tag.name);
  log.info(`Finishing the interrupted import of ${release.source} ${release.version}`);
  const alongside = (): Promise<void> =>
    place(
      context,
      parts.flatMap(({ placements }) => placements),
    );
  await conclude(context, {
    updates: [],
    files,
    tag,
    reason: 'finish an import',
    debianBranch: debian.name,
    alongside,
  });
  const merged = debian.tip && (await repository.isAncestor(commit, debian.tip)) ? debian.tip : undefined;
  return {
    source: release.source,
    version: release.version,
    tag: tag.name,
    commit,
    tree,
    upstream: { name: upstream.name, before: await repository.resolve(`${commit}^`), commit, tree },
    debian: merged ? await describeMove(repository, debian, merged) : undefined,
    tarballs: parts.map(({ name, home, component }) => ({ name, path: home, component })),
    pristineTar: undefined,
  };
}
