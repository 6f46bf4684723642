import { basename } from 'node:path';
import type { RefUpdate } from '@gbp-ts/core';
import { describeMove, moveBranch, warnOfUnusedPristineTar } from '../history/branches.ts';
import { conclude, tryMerge } from '../history/conclude.ts';
import type { MergeConflict } from '../history/merge.ts';
import { describeUpstreamTag, prepareTag, type UpstreamTag } from '../history/tag.ts';
import type { ImportedRelease } from '../results.ts';
import type { OrigContext } from './options.ts';
import { findComponent } from './components.ts';
import { warnIfOlder, type Release } from './identify.ts';
import type { Source } from './obtain.ts';
import { place } from './parent-directory.ts';
import { prepare, type PreparedPart } from './prepare.ts';
import { findUnfinished, finishImport } from './resume.ts';
import { checkSignature, type Keyring } from './signature.ts';
import type { Situation } from './situation.ts';
import { importMessage, storeParts } from './upstream-commit.ts';
import { findVcsCommit } from './vcs-tag.ts';

interface ImportRequest {
  readonly situation: Situation;
  readonly release: Release;
  readonly source: Source;
  readonly keys: Keyring | undefined;
  /** Writes a further commit for the Debian branch on top of the given one. */
  readonly extend?: ((commit: string) => Promise<string>) | undefined;
}

/** Every signature is checked before a hook sees any file. */
async function prepareParts(context: OrigContext, request: ImportRequest): Promise<[PreparedPart, ...PreparedPart[]]> {
  const { situation, release, source, keys } = request;
  const main = { original: source, signature: await checkSignature(context, source, keys) };
  const components = [];
  for (const component of new Set(context.options.component)) {
    const original = findComponent(source, release, component);
    components.push({ original, component, signature: await checkSignature(context, original, keys) });
  }
  const parts: [PreparedPart, ...PreparedPart[]] = [await prepare(context, situation, release, main)];
  for (const part of components) parts.push(await prepare(context, situation, release, part));
  return parts;
}

async function advanceDebianBranch(
  context: OrigContext,
  { situation, extend }: ImportRequest,
  tag: UpstreamTag,
): Promise<{ update?: RefUpdate; conflict?: MergeConflict | undefined }> {
  const { debian, upstream, merges, isNew } = situation;
  if (debian.name === upstream.name || !(merges || isNew)) return {};
  const request = { mode: context.options['merge-mode'], branch: debian.name, tag, allowUnrelated: !upstream.tip };
  const { commit, conflict } = debian.tip
    ? await tryMerge(context, { ...request, tip: debian.tip })
    : { commit: tag.commit, conflict: undefined };
  return { update: moveBranch(debian, extend ? await extend(commit) : commit), conflict };
}

/** A dry run lists the changes to the work tree. Where that stays as it is, those to the upstream branch matter. */
async function describeChanges(
  { repository, log }: OrigContext,
  { upstream }: Situation,
  commit: string,
): Promise<void> {
  for (const { path, before, after } of await repository.diffTrees(upstream.tip, commit)) {
    log.info(`Would ${before ? (after ? 'change' : 'remove') : 'add'} ${String(path)} on '${upstream.name}'`);
  }
}

/** Writes every object first, then changes refs and files once. */
export async function importRelease(context: OrigContext, request: ImportRequest): Promise<ImportedRelease> {
  const { repository, log, effects } = context;
  const {
    situation,
    release: { source, version },
  } = request;
  const { debian, upstream, isNew } = situation;
  const unfinished = await findUnfinished(context, situation, version);
  if (unfinished) return finishImport(context, request, await prepareParts(context, request), unfinished);
  warnIfOlder(context, situation, version);
  const message = importMessage(context, version);
  const vcsCommit = await findVcsCommit(context, version);
  const parts = await prepareParts(context, request);
  log.info(`Importing '${basename(request.source.home)}' as ${source} ${version} to the branch '${upstream.name}'`);
  if (!upstream.local) log.info(`Starting '${upstream.name}'${upstream.remote ? ` from ${upstream.remote.name}` : ''}`);
  if (!situation.usesPristineTar) warnOfUnusedPristineTar(context, situation.refs);

  const pristineTar = situation.usesPristineTar ? await import('@gbp-ts/core/pristine-tar') : undefined;
  const deltas = pristineTar ? parts.map((part) => pristineTar.startDelta(context, part)) : [];
  try {
    const { tree, attributeFiles } = await storeParts(context, parts, upstream.tip);
    const parents = [...new Set([upstream.tip, vcsCommit])].filter((parent) => parent !== undefined);
    const tag = describeUpstreamTag(context, version, await repository.writeCommit({ tree, parents, message }));
    const [tagUpdate, { update, conflict }, pristineUpdate] = await Promise.all([
      prepareTag(context, tag),
      advanceDebianBranch(context, request, tag),
      pristineTar?.preparePristineCommit(context, tag.commit, deltas),
    ]);
    const updates = [moveBranch(upstream, tag.commit), tagUpdate, update, pristineUpdate].filter(
      (change) => change !== undefined,
    );
    const current = isNew ? debian.name : await repository.currentBranch();
    const changesWorkTree = !repository.bare && (current === upstream.name || (update && current === debian.name));
    if (effects.dryRun && !changesWorkTree) await describeChanges(context, situation, tag.commit);
    await conclude(context, {
      updates,
      files: attributeFiles,
      tag,
      conflict,
      reason: `import upstream version ${version}`,
      debianBranch: debian.name,
      switchTo: isNew ? debian.name : undefined,
      alongside: () =>
        place(
          context,
          parts.flatMap(({ placements }) => placements),
        ),
    });
    log.info(`${effects.dryRun ? 'Would import' : 'Imported'} version ${version} of ${request.source.home}`);
    const debianCommit = debian.name === upstream.name ? tag.commit : update?.to;
    return {
      source,
      version,
      tag: tag.name,
      commit: tag.commit,
      tree,
      upstream: { name: upstream.name, before: upstream.tip, commit: tag.commit, tree },
      debian: debianCommit ? await describeMove(repository, debian, debianCommit) : undefined,
      tarballs: parts.map(({ name, home, component }) => ({ name, path: home, component })),
      pristineTar: pristineUpdate?.to,
    };
  } finally {
    for (const delta of deltas) delta.cancel();
  }
}
