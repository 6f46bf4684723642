import { GbpError, quoteShell } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import type { Step } from '../runner/types.ts';
import { parseRefs, tagTaken } from '../vcs/common.ts';
import { contains, remoteOf, type Remote } from '../vcs/git-remote.ts';
import { enterLocal } from '../vcs/git.ts';

const movesTag = ({ plan, choices }: Job): boolean => plan.tag?.action === 'move' || choices['force-tag'] === true;

/** Nothing for a repository that is itself on a server, where the step `tag` has put the tag. */
async function requireRemote(job: Job): Promise<Remote | undefined> {
  const source = await job.source();
  const remote = await remoteOf(source, job.choices.branch, 'push');
  const local = await enterLocal(source, job.choices.branch);
  if (remote || !local || local.context.repository.bare) return remote;
  throw new GbpError(
    'nowhere-to-push',
    `--push needs a remote, and the branch in ${source.location} has none`,
    "Add one with 'git remote add origin URL', or pass --no-push.",
  );
}

async function git({ context, name }: Remote, args: readonly string[]): Promise<string> {
  const { exitCode, text, stderr } = await context.repository.git(args, { check: false });
  if (exitCode === 0) return text;
  throw new GbpError(
    'release-push-failed',
    `Cannot push to '${name}':\n${stderr.trim()}`,
    'Mend what git names, or pass --no-push and push the tag yourself.',
  );
}

/** The branch's refspec, if the remote lacks the released commit and can take it. */
async function branchToPush(job: Job, remote: Remote, tip: string | undefined): Promise<string[]> {
  const { context, branch, name } = remote;
  const { id } = job.revision;
  if (!branch || !(await contains(context, `refs/heads/${branch}`, id))) return [];
  if (!tip || (await contains(context, id, tip))) return [`${id}:refs/heads/${branch}`];
  const fetched =
    (await context.repository.resolveCommit(tip)) ??
    (await context.repository.resolve(`refs/remotes/${name}/${branch}`));
  // The commit that --bump is about to make would not be on the remote.
  if (fetched && !job.plan.isBumpPending && (await contains(context, fetched, id))) return [];
  throw new GbpError(
    'release-branch-diverged',
    `The release cannot be pushed, since ${name}/${branch} has commits that '${branch}' lacks`,
    `Run 'git pull --no-rebase' and 'git push', and then release.`,
  );
}

async function refspecsOf(job: Job, remote: Remote): Promise<string[]> {
  const name = job.plan.tag?.name ?? '';
  const [head, tag] = [`refs/heads/${remote.branch ?? ''}`, `refs/tags/${name}`];
  const refs = parseRefs(await git(remote, ['ls-remote', '--', remote.name, head, tag, `${tag}^{}`]));
  const tagged = refs.get(`${tag}^{}`) ?? refs.get(tag);
  if (tagged && tagged !== job.revision.id && !movesTag(job)) throw tagTaken(name, remote.name);
  const tags = tagged === job.revision.id ? [] : [`${tagged ? '+' : ''}${tag}:${tag}`];
  return [...(await branchToPush(job, remote, refs.get(head))), ...tags];
}

/** It comes after the build, so a tag whose sources do not build never leaves this repository. */
export const push: Step<Job> = {
  name: 'push',
  describe: ({ choices, plan }) => (choices.push && plan.tag ? `push ${plan.tag.name} with its commit` : undefined),
  async check(job) {
    const remote = job.choices.push && job.plan.tag && (await requireRemote(job));
    if (remote) await refspecsOf(job, remote);
  },
  async run(job) {
    const remote = await requireRemote(job);
    const refspecs = remote ? await refspecsOf(job, remote) : [];
    if (remote && refspecs.length > 0)
      await git(remote, ['push', '--quiet', '--atomic', '--', remote.name, ...refspecs]);
    job.state.isPushed = true;
  },
};

export async function noteUnpushedTag(job: Job): Promise<void> {
  const { plan, choices, context } = job;
  if (!plan.tag || plan.tag.action === 'keep' || choices.push || context.effects.dryRun) return;
  const remote = await remoteOf(await job.source(), choices.branch, 'push');
  if (!remote) return;
  const { root } = remote.context.repository;
  const place = context.inRepository && context.repository.root === root ? [] : ['-C', root];
  // After --bump the tag alone would leave the remote's branch without the commit.
  const { name, branch } = remote;
  const tip = branch && (await remote.context.repository.resolve(`refs/remotes/${name}/${branch}`));
  const { id } = job.revision;
  const isAhead = tip && tip !== id && (await contains(remote.context, id, tip));
  const branches = isAhead ? [branch] : [];
  const command = ['git', ...place, 'push', name, ...branches, `${movesTag(job) ? '+' : ''}${plan.tag.name}`];
  context.log.info(`Without --push the tag stays here. To push it: ${command.map(quoteShell).join(' ')}`);
}
