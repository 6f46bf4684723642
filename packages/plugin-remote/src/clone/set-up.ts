import { GbpError, type EnteredContext } from '@gbp-ts/core';
import { changeWithGit, trackingRef } from '../branches.ts';
import type { CloneContext } from '../options.ts';
import { protectFiles } from './attributes.ts';
import { trackBranches } from './track.ts';

type Inside = EnteredContext<CloneContext['options']>;

/** A broken gbp.conf must not make a repository impossible to clone, so it is then set aside for a moment. */
async function enter(context: CloneContext, directory: string): Promise<Inside> {
  try {
    return await context.enter(directory);
  } catch (error) {
    if (!(error instanceof GbpError) || error.exitCode !== 3) throw error;
    context.log.warn(`Ignoring the clone's configuration: ${error.message.replace(`${directory}/`, '')}`);
    await context.effects.run('git', ['rm', '-r', '--quiet', '--force', '.'], { cwd: directory });
    const inside = await context.enter(directory);
    await changeWithGit(inside, ['reset', '--quiet', '--hard']);
    return inside;
  }
}

async function setIdentity(context: Inside): Promise<void> {
  const { options, env } = context;
  // DEBEMAIL may also hold the name: `Name <address>`.
  const email = /<([^<>]*)>/.exec(env.DEBEMAIL ?? '')?.[1] ?? env.DEBEMAIL;
  const settings = {
    'user.name': options['repo-user'] === 'DEBIAN' && env.DEBFULLNAME,
    'user.email': options['repo-email'] === 'DEBIAN' && email,
  };
  for (const [key, value] of Object.entries(settings)) {
    if (value) await changeWithGit(context, ['config', '--', key, value]);
  }
}

/** Where the remote's HEAD names a branch that it lacks, git checks out nothing. */
async function enterWithCheckout(context: CloneContext, directory: string): Promise<Inside> {
  const inside = await enter(context, directory);
  const { repository, options } = inside;
  const ref = trackingRef('origin', options['debian-branch']);
  if ((await repository.resolve('HEAD')) || !(await repository.resolve(ref))) return inside;
  // As the user would run it, since it runs their post-checkout hook.
  await inside.effects.run('git', ['checkout', '--quiet', '--track', ref], { cwd: repository.root });
  inside.leave();
  return enter(context, directory);
}

/** Prepares a fresh clone, with the options of its own gbp.conf. */
export async function setUp(context: CloneContext, directory: string): Promise<void> {
  const inside = await enterWithCheckout(context, directory);
  await trackBranches(inside);
  await setIdentity(inside);
  await protectFiles(inside);
  if (inside.options['add-upstream-vcs']) await (await import('./upstream-vcs.ts')).addUpstreamVcs(inside);
  inside.leave();
}
