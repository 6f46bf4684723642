import { setTimeout as pause } from 'node:timers/promises';
import { GbpError, sha256File, throwProblems } from '@gbp-ts/core';
import type { OpenDestination } from '../destinations/open.ts';
import type { DeliveredFile, Destination, Publication } from '../destinations/types.ts';
import { notesOf } from '../notes/notes.ts';
import type { Job } from '../pipeline/job.ts';
import { isCompanion, isGuarded } from '../published/artifact.ts';
import { fileDiffers, mayReplace } from '../published/files.ts';
import type { Step } from '../runner/types.ts';
import { enterLocal } from '../vcs/git.ts';
import { isPrerelease } from '../version/forms.ts';
import { presumedTag } from '../version/tags.ts';

const attempts = 3;

async function publicationOf(job: Job, { isByTag }: Destination): Promise<Publication> {
  const { project, name, filePrefix, version, plan } = job;
  const tag = plan.tag?.name ?? (await presumedTag(project, version, isByTag));
  return { name, prefix: filePrefix, version, tag, revision: plan.revision?.id };
}

async function isTagComing(job: Job): Promise<boolean> {
  const { plan, choices, state } = job;
  if (!plan.tag) return false;
  if (choices.push) return !state.isPushed;
  return plan.tag.action !== 'keep' && !state.built && !(await enterLocal(await job.source(), choices.branch));
}

/** How the release's files stand to what is there. It refuses those that must not be replaced. */
async function compare(job: Job, destination: Destination): Promise<DeliveredFile[]> {
  const all = job.knownArtifacts;
  const taken = all.length > 0 ? ((await destination.select?.(all)) ?? all) : [];
  if (taken.length === 0) return [];
  const sums = await destination.sums(
    await publicationOf(job, destination),
    taken.map(({ name }) => name),
  );
  const files: DeliveredFile[] = [];
  for (const artifact of [...taken.filter(isCompanion), ...taken.filter((one) => !isCompanion(one))]) {
    const [sha256, theirs] = [await sha256File(artifact.path), sums.get(artifact.name)];
    files.push({
      ...artifact,
      sha256,
      state: theirs === undefined ? 'absent' : theirs === sha256 ? 'same' : 'different',
    });
  }
  const refused = mayReplace(job) ? [] : files.filter((file) => file.state === 'different' && isGuarded(file));
  throwProblems(refused.map(({ name }) => fileDiffers(`${name} at ${destination.location}`)));
  return files;
}

async function deliver(job: Job, destination: Destination): Promise<void> {
  const { context, state, isLatest, version } = job;
  const { location } = destination;
  const files = await compare(job, destination);
  if (files.length === 0) {
    context.log.warn(`The release has no file that ${location} takes`);
    return;
  }
  for (const { name } of files.filter((file) => file.state === 'same' && !isCompanion(file)))
    context.log.info(`${name} is already at ${location}`);
  const notes = (): Promise<string> => notesOf(job);
  const standing = {
    isLatest,
    isLatestForced: isLatest && job.choices.latest === true,
    isPrerelease: isPrerelease(version),
  };
  await destination.deliver({ ...(await publicationOf(job, destination)), ...standing, files, notes });
  state.delivered = {
    ...state.delivered,
    [location]: Object.fromEntries(files.map((file) => [file.name, file.sha256])),
  };
}

/** Each destination is a step, so one that is done is not visited again when another is resumed. */
export function deliveryTo({ kind, destination }: OpenDestination): Step<Job> {
  const isTooEarly = ({ version }: Job): boolean => destination.takesPrereleases === false && isPrerelease(version);
  const applies = (job: Job): boolean => !(job.plan.isSnapshot && destination.isByTag) && !isTooEarly(job);
  return {
    name: `${kind} ${destination.location}`,
    label: kind,
    describe: (job) => (applies(job) ? `publish at ${destination.location}` : undefined),
    async check(job): Promise<void> {
      if (isTooEarly(job))
        job.context.log.warn(`${destination.location} takes no pre-releases, unless its line has prereleases=yes`);
      if (!applies(job)) return;
      await destination.check?.(await publicationOf(job, destination), await isTagComing(job));
      await compare(job, destination);
    },
    async run(job): Promise<void> {
      // A request that got no answer may have had its effect, so each attempt begins by looking.
      for (let attempt = 1; ; attempt++) {
        try {
          await deliver(job, destination);
          return;
        } catch (error) {
          if (!(error instanceof GbpError) || error.code !== 'forge-unavailable' || attempt === attempts) throw error;
          job.context.log.warn(`${error.message}. Trying again`);
          await pause(attempt * 500, undefined, { signal: job.context.signal });
        }
      }
    },
  };
}
