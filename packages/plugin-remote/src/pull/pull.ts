import { backupRef, debianBranch, explainDetachedHead, GbpError, type RefUpdate } from '@gbp-ts/core';
import { requireAtMost } from '../arguments.ts';
import { defaultRemote, localBranches, packagingBranches, requireRemotes, track } from '../branches.ts';
import type { PullContext } from '../options.ts';
import type { PulledBranch, PullResult } from '../results.ts';
import { decide, type Decision } from './decide.ts';
import { fetchRemote, findRemoteBranch } from './fetch.ts';

async function startMissing(context: PullContext, remote: string, names: readonly string[]): Promise<RefUpdate[]> {
  const updates: RefUpdate[] = [];
  for (const name of names) {
    const to = await findRemoteBranch(context, remote, name);
    if (!to) continue;
    context.log.info(`Tracking '${name}' from '${remote}'`);
    await track(context, name, remote);
    updates.push({ ref: `refs/heads/${name}`, from: undefined, to });
  }
  return updates;
}

async function updatesFor({ repository }: PullContext, decision: Decision): Promise<RefUpdate[]> {
  if (decision.action !== 'forward' && decision.action !== 'reset') return [];
  const { branch, to } = decision;
  const move = { ref: `refs/heads/${branch.name}`, from: branch.id, to };
  if (decision.action === 'forward') return [move];
  const ref = backupRef(branch.name, branch.id);
  return [move, { ref, from: await repository.resolve(ref), to: branch.id }];
}

async function moveBranches({ repository, effects }: PullContext, updates: readonly RefUpdate[]): Promise<void> {
  if (updates.length === 0) return;
  await effects.transaction(async () => {
    const current = repository.bare ? undefined : await repository.currentBranch();
    const own = updates.find(({ ref }) => current !== undefined && ref === `refs/heads/${current}`);
    // The refs first: if another run has moved them meanwhile, there is then nothing to undo.
    await effects.updateRefs(updates, 'pull');
    if (own?.to) await effects.updateWorkTree(own.from, own.to, { merge: true });
  });
}

async function merge({ effects }: PullContext, ref: string): Promise<void> {
  const failure = new GbpError(
    'pull-merge-failed',
    `Cannot merge ${ref} into the current branch`,
    'Mend what git reports, and run the command again.',
  );
  const revision = ref.replace(/^refs\/remotes\//, '');
  if ((await effects.integrate({ command: 'merge', revision, flags: ['--ff', '--no-edit'], failure })) === 'done')
    return;
  throw new GbpError(
    'pull-merge-failed',
    `The merge of ${ref} stopped at a conflict`,
    "Resolve what git reports and commit, or go back with 'git merge --abort'.",
  );
}

function report({ log }: PullContext, decision: Decision): void {
  const { name, id } = decision.branch;
  if (decision.action === 'none') log.info(`'${name}' is up to date`);
  else if (decision.action === 'skip') log.warn(`Not updating '${name}': ${decision.reason}`);
  else if (decision.action === 'merge') log.info(`Merging ${decision.ref} into '${name}'`);
  else log.info(`Updated '${name}': ${id.slice(0, 12)}..${decision.to.slice(0, 12)}`);
  if (decision.action === 'reset') log.warn(`'${name}' had diverged. A backup is at ${backupRef(name, id)}`);
}

function describe(decision: Decision): PulledBranch {
  const { branch, action } = decision;
  return { name: branch.name, action, ...(decision.action === 'skip' && { reason: decision.reason }) };
}

export async function pull(context: PullContext): Promise<PullResult> {
  const { repository, options } = context;
  const [named] = context.args;
  requireAtMost(1, context);
  const [current, debian, local] = await Promise.all([
    repository.currentBranch(),
    debianBranch(context),
    localBranches(repository),
  ]);
  if (!current && !options['ignore-branch']) {
    const { message, remedy } = explainDetachedHead(repository) ?? {
      message: 'You are not on a branch',
      remedy: 'Switch to one, or pass --ignore-branch.',
    };
    throw new GbpError('pull-needs-branch', message, remedy);
  }
  const remote = named ?? defaultRemote(local, local.get(current ?? '')?.upstream ? current : debian);
  const wanted = packagingBranches(debian, options);
  const branches = [...local.values()].filter(
    ({ name, upstream }) =>
      wanted.includes(name) || (options.all && upstream?.remote === remote && upstream.branch === name),
  );
  const others = named ? [] : branches.flatMap(({ upstream }) => upstream?.remote ?? []);
  const remotes = [...new Set([remote, ...others])].filter((name) => name !== '.');
  await requireRemotes(context, remotes);
  for (const name of remotes) await fetchRemote(context, name);

  const missing = options['track-missing'] ? wanted.filter((name) => !local.has(name)) : [];
  const created = await startMissing(context, remote, missing);
  const decisions = await Promise.all(branches.map((branch) => decide(context, branch, named)));
  const moved = await Promise.all(decisions.map((decision) => updatesFor(context, decision)));
  await moveBranches(context, [...created, ...moved.flat()]);
  for (const decision of decisions) report(context, decision);
  for (const decision of decisions) if (decision.action === 'merge') await merge(context, decision.ref);
  if (options['redo-pq']) await (await import('@gbp-ts/plugin-pq/api')).rebuildPatchQueue(context, debian);
  return {
    exitCode: decisions.some(({ action }) => action === 'skip') ? 2 : 0,
    remote,
    branches: [
      ...created.map(({ ref }): PulledBranch => ({ name: ref.slice('refs/heads/'.length), action: 'create' })),
      ...decisions.map(describe),
    ],
  };
}
