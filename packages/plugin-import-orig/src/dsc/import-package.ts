import { checkAll, type RefUpdate } from '@gbp-ts/core';
import { preparePristineCommit, startDelta, type PendingDelta } from '@gbp-ts/core/pristine-tar';
import { versionToTag } from '@gbp-ts/core/version';
import { applyHistory } from '../history/apply.ts';
import { moveBranch, warnOfUnusedPristineTar } from '../history/branches.ts';
import { describeUpstreamTag, prepareTag } from '../history/tag.ts';
import { findVcsCommit } from '../orig/vcs-tag.ts';
import { readWhole } from '../whole-file.ts';
import { verifyChecksums } from './checksums.ts';
import type { DscContext } from './options.ts';
import { writeDebianCommit } from './debian-commit.ts';
import { warnOfOtherBranches, warnOfOtherPackage } from './mistakes.ts';
import { preflight, survey, type Situation } from './situation.ts';
import type { SourcePackage } from './source-package.ts';
import { addPackaging, storeTarballs } from './trees.ts';

interface Job {
  readonly context: DscContext;
  readonly dsc: SourcePackage;
  readonly situation: Situation;
}

interface Prepared {
  readonly commit: string;
  readonly updates: readonly RefUpdate[];
}

const present = <Item>(...items: (Item | undefined)[]): Item[] =>
  [...new Set(items)].filter((item) => item !== undefined);

async function prepareUpstream({ context, dsc, situation }: Job, tree: string): Promise<Prepared> {
  const { repository, log } = context;
  const { head, upstream, upstreamCommit } = situation;
  const version = dsc.upstreamVersion;
  if (upstreamCommit) {
    const same = tree === (await repository.resolve(`${upstreamCommit}^{tree}`));
    if (!same)
      log.warn(`The tag of upstream version ${version} holds other files than ${dsc.tarballs[0].name}, and stays`);
    return { commit: upstreamCommit, updates: [] };
  }
  const parents = present(upstream.tip ?? head, await findVcsCommit(context, version));
  const commit = await repository.writeCommit({ tree, parents, message: `Import Upstream version ${version}` });
  const tag = await prepareTag(context, describeUpstreamTag(context, version, commit));
  return { commit, updates: [moveBranch(upstream, commit), tag] };
}

async function prepareDebianTag({ context, dsc, situation }: Job, commit: string): Promise<RefUpdate[]> {
  const { debianTag: name, existingDebianTag: old } = situation;
  const { version, packaging } = dsc;
  const message = `Debian ${packaging ? 'release' : 'version'} ${version}`;
  const tag = context.options['skip-debian-tag']
    ? undefined
    : await prepareTag(context, { name, version, commit, message });
  if (!old) return present(tag);
  const aside = versionToTag(context.options['debian-tag'], `${version}~${Math.floor(Date.now() / 1000)}`);
  context.log.info(`Keeping the earlier import as '${aside}'`);
  return [
    { ref: `refs/tags/${aside}`, from: undefined, to: old.id },
    { ref: old.name, from: old.id, to: tag?.to },
  ];
}

/** Writes the commits and tags. */
async function prepareHistory(job: Job, sources: string): Promise<Prepared> {
  const { context, dsc, situation } = job;
  const { head, debian } = situation;
  const upstream = dsc.packaging && (await prepareUpstream(job, sources));
  const tree = dsc.packaging ? await addPackaging(context, sources, dsc.packaging) : sources;
  // Both kinds of commit may go on one branch.
  const shared = upstream?.updates.find(({ ref }) => ref === `refs/heads/${debian.name}`);
  const tip = shared?.to ?? debian.tip ?? upstream?.commit ?? head;
  const isMerged = !upstream || !tip || (await context.repository.isAncestor(upstream.commit, tip));
  const parents = present(tip, isMerged ? undefined : upstream.commit);
  const commit = await writeDebianCommit(context, dsc, { tree, parents, tip: debian.tip });
  const upstreamUpdates = upstream?.updates.filter((update) => update !== shared) ?? [];
  return {
    commit,
    updates: [...upstreamUpdates, moveBranch(debian, commit), ...(await prepareDebianTag(job, commit))],
  };
}

function startDeltas({ context, dsc, situation }: Job): PendingDelta[] {
  return (situation.storesTarballs ? dsc.tarballs : []).map((tarball) => {
    const signature = dsc.files.find(({ name }) => name === `${tarball.name}.asc`);
    return startDelta(context, { ...tarball, signature: signature && readWhole(context, signature.path) });
  });
}

/** Writes every object first, then moves all refs at once. Returns false if the version was there already. */
export async function importPackage(context: DscContext, dsc: SourcePackage): Promise<boolean> {
  const { repository, effects, log } = context;
  const situation = await survey(context, dsc);
  const { head, debian, upstream } = situation;
  if (situation.existingDebianTag) {
    log.warn(`Version ${dsc.version} is already imported, as '${situation.debianTag}'`);
    if (!context.options['allow-same-version']) return false;
  }
  await checkAll([(): Promise<void> => preflight(context, situation, dsc), (): Promise<void> => verifyChecksums(dsc)]);
  await warnOfOtherPackage(context, situation, dsc);
  if (dsc.packaging && !situation.upstreamCommit) warnOfUnusedPristineTar(context, situation.refs);
  const job = { context, dsc, situation };
  const deltas = startDeltas(job);
  try {
    const sources = await storeTarballs(context, dsc, (dsc.packaging ? upstream : debian).tip);
    const [{ commit, updates }, stored] = await Promise.all([
      prepareHistory(job, sources),
      deltas.length > 0 ? preparePristineCommit(context, sources, deltas) : undefined,
    ]);
    const change = {
      updates: present(...updates, stored),
      files: await repository.listTree(commit),
      reason: `import Debian version ${dsc.version}`,
      switchTo: head ? undefined : debian.name,
    };
    await effects.transaction(async () => {
      await applyHistory(context, change);
      if (repository.bare && !head) await effects.setHead(debian.name);
    });
    await warnOfOtherBranches(context, situation, dsc, commit);
    return true;
  } finally {
    for (const delta of deltas) delta.cancel();
  }
}
