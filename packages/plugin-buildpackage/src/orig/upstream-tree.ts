import { adviseOnMissingBranch, debianBranch, GbpError, readableBranch } from '@gbp-ts/core';
import { versionToTag } from '@gbp-ts/core/version';
import type { SourcePackage } from '../source.ts';
import { resolveTreeish } from '../subject.ts';
import { flag, flagPrefix } from '../wording.ts';
import type { OrigContext, OrigStep, UpstreamTree } from './types.ts';

async function branchTip(context: OrigContext, label: string, option: string): Promise<Omit<UpstreamTree, 'omitted'>> {
  const { repository } = context;
  const branch = await readableBranch(repository, label);
  if (branch) return { label: branch.name.replace(/^refs\/(heads|remotes)\//, ''), id: branch.id };
  const { remedy } = await adviseOnMissingBranch(repository, { name: label, option, flagPrefix: flagPrefix(context) });
  throw new GbpError('branch-missing', `There is no branch '${label}' to make the orig from`, remedy);
}

async function resolveUpstream(context: OrigContext, source: SourcePackage): Promise<UpstreamTree> {
  const { options, repository } = context;
  const kind = options['upstream-tree'].toUpperCase();
  if (kind === 'SLOPPY') {
    return { ...(await branchTip(context, await debianBranch(context), 'debian-branch')), omitted: ['debian'] };
  }
  if (kind === 'BRANCH') {
    return { ...(await branchTip(context, options['upstream-branch'], 'upstream-branch')), omitted: [] };
  }
  const label =
    kind === 'TAG' ? versionToTag(options['upstream-tag'], source.upstreamVersion) : options['upstream-tree'];
  const found =
    (await resolveTreeish(repository, label)) ?? (kind === 'TAG' ? undefined : await readableBranch(repository, label));
  if (found) return { label, id: found.id, omitted: [] };
  if (kind === 'TAG') throw await (await import('./missing-tag.ts')).explainMissingTag(context, source, label);
  throw new GbpError(
    'bad-upstream-tree',
    `The upstream tree '${label}' is no commit or tree of this repository`,
    `Give ${flag(context, 'upstream-tree')} one of TAG, BRANCH and SLOPPY, or a branch, tag or id.`,
  );
}

/** The sources that these tarballs stand for. */
export async function findUpstreamTree(
  context: OrigContext,
  source: SourcePackage,
  steps: readonly OrigStep[],
): Promise<UpstreamTree> {
  const upstream = await resolveUpstream(context, source);
  for (const { component } of steps) {
    if (!component || (await context.repository.readObject(`${upstream.id}:${component}`))?.type === 'tree') continue;
    throw new GbpError(
      'component-missing',
      `'${upstream.label}' has no directory '${component}' to make that component's tarball from`,
      `Check ${flag(context, 'component')}, or import the component with 'gbp import-orig --component'.`,
    );
  }
  return upstream;
}
