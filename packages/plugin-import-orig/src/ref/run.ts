import {
  checkAll,
  debianBranch,
  formatTemplate,
  GbpError,
  requireCleanTree,
  requireNotCheckedOutElsewhere,
  type Ref,
} from '@gbp-ts/core';
import { describeMove, findBranch, moveBranch, requireTip, treeOf } from '../history/branches.ts';
import { conclude, tryMerge } from '../history/conclude.ts';
import {
  describeUpstreamTag,
  prepareTag,
  readSpelling,
  requireUpstreamVersion,
  upstreamTagName,
  type UpstreamTag,
} from '../history/tag.ts';
import type { ImportRefResult } from '../results.ts';
import type { RefContext } from './options.ts';

/** The commit that `--upstream-tree` names; nothing if it stands for the version's tag. */
async function findRequested({ options, repository }: RefContext, refs: readonly Ref[]): Promise<string | undefined> {
  const tree = options['upstream-tree'];
  // TAG is buildpackage's word for it, and both commands read [DEFAULT].
  if (/^(VERSION|TAG)$/i.test(tree)) return undefined;
  if (/^BRANCH$/i.test(tree))
    return requireTip(repository, findBranch(refs, options['upstream-branch']), 'upstream-branch');
  const commit = await repository.resolveCommit(tree);
  if (commit) return commit;
  throw new GbpError(
    'no-such-commit',
    `--upstream-tree names '${tree}', which is not a commit`,
    'Give VERSION, BRANCH or a commit that you have fetched.',
  );
}

async function readExistingTag(
  { repository }: RefContext,
  name: string,
  version: string,
): Promise<UpstreamTag | undefined> {
  const ref = `refs/tags/${name}`;
  const [object, commit] = await Promise.all([repository.readObject(ref), repository.resolveCommit(ref)]);
  if (!object || !commit) return undefined;
  const text = object.type === 'tag' ? String(object.content) : '';
  const [message = ''] = text.slice(text.indexOf('\n\n') + 1).split(/^-----BEGIN /m);
  return { name, version, commit, message: message.trim() };
}

/** The general sections' `import-msg` is meant for tarballs: gbp does not apply it here. */
function mergeMessage(context: RefContext, version: string): string | undefined {
  const origin = context.origin('import-msg');
  const isGeneral =
    origin === 'default' ||
    (origin !== 'command-line' && origin.value === context.config.get('DEFAULT', 'import-msg')?.value);
  return isGeneral ? undefined : `${formatTemplate(context.options['import-msg'], { version })}\n`;
}

export async function run(context: RefContext): Promise<ImportRefResult> {
  const { repository, options, log } = context;
  if (!options['upstream-version']) {
    throw new GbpError('no-version-given', 'No upstream version is given', 'Pass it with --upstream-version (-u).');
  }
  const version = requireUpstreamVersion(readSpelling(context, options['upstream-version']));
  const name = upstreamTagName(context, version);
  const [refs, existing] = await Promise.all([
    repository.refs('refs/heads', 'refs/remotes'),
    readExistingTag(context, name, version),
  ]);
  const debian = findBranch(refs, await debianBranch(context));
  const isNew = !(await repository.resolve('HEAD')) && !refs.some((ref) => ref.name.startsWith('refs/heads/'));
  await checkAll([
    (): unknown => isNew || requireTip(repository, debian, 'debian-branch'),
    (): Promise<void> => requireCleanTree(repository),
    (): Promise<void> => requireNotCheckedOutElsewhere(repository, debian.name),
  ]);

  const requested = await findRequested(context, refs);
  const tag = existing ?? (requested ? describeUpstreamTag(context, version, requested) : undefined);
  if (!tag) {
    throw new GbpError(
      'no-tag-to-import',
      `There is no tag '${name}' for version ${version}`,
      "Fetch upstream's tags, give their format with --upstream-tag, or name a commit with --upstream-tree.",
    );
  }
  if (requested && requested !== tag.commit)
    log.warn(`The tag '${name}' exists and names another commit than --upstream-tree; taking the tag`);
  if (!existing) log.info(`Tagging ${tag.commit.slice(0, 7)} as '${name}'`);
  const { tip } = debian;
  const request = { mode: options['merge-mode'], branch: debian.name, tag, message: mergeMessage(context, version) };
  // What a killed run has merged stays as it is, since it may be pushed.
  const isMerged = existing && tip && (await repository.isAncestor(tag.commit, tip));
  const unfinished =
    isMerged && (await context.effects.resumeInterrupted(`refs/heads/${debian.name}`)) ? tip : undefined;
  const { commit, conflict } =
    tip && !unfinished
      ? await tryMerge(context, { ...request, tip })
      : { commit: unfinished ?? tag.commit, conflict: undefined };
  await conclude(context, {
    updates: [moveBranch(debian, commit), ...(existing ? [] : [await prepareTag(context, tag)])],
    files: await repository.listTree(tag.commit),
    tag,
    conflict,
    reason: `import upstream version ${version}`,
    debianBranch: debian.name,
    switchTo: isNew ? debian.name : undefined,
  });
  log.info(`${context.effects.dryRun ? 'Would import' : 'Imported'} version ${version}`);
  const [tree, moved] = await Promise.all([treeOf(repository, tag.commit), describeMove(repository, debian, commit)]);
  return { imported: { version, tag: name, commit: tag.commit, tree, debian: moved } };
}
