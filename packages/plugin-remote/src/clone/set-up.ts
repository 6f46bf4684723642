import { debianBranch, GbpError, type EnteredContext } from '@gbp-ts/core';
import { defuseAttributes, shipsAttributes } from '@gbp-ts/core/gitattributes';
import { changeWithGit, packagingBranches, trackingRef } from '../branches.ts';
import type { CloneContext } from '../options.ts';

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

async function trackBranches(context: Inside): Promise<void> {
  const { repository, options, log } = context;
  const refs = new Set((await repository.refs('refs/heads', 'refs/remotes/origin')).map(({ name }) => name));
  const prefix = trackingRef('origin', '');
  const offered = [...refs].filter((ref) => ref.startsWith(prefix)).map((ref) => ref.slice(prefix.length));
  const [debian, current] = await Promise.all([debianBranch(context), repository.currentBranch()]);
  const wanted = options.all ? offered : packagingBranches(debian, options).filter((name) => offered.includes(name));
  for (const name of wanted.filter((candidate) => !/^(HEAD$|-)/.test(candidate))) {
    if (!refs.has(`refs/heads/${name}`)) await changeWithGit(context, ['branch', '--track', name, prefix + name]);
  }
  if (debian !== current && offered.includes(debian) && context.origin('debian-branch') !== 'default') {
    log.info(`The Debian branch is '${debian}'; 'git switch ${debian}' takes you there`);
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

async function protectFiles(context: Inside): Promise<void> {
  const { repository, options } = context;
  if (options['defuse-gitattributes'] === 'off') return;
  const ships = (await repository.resolve('HEAD')) !== undefined && shipsAttributes(await repository.listTree('HEAD'));
  if (ships || options['defuse-gitattributes'] === 'on') await defuseAttributes(context);
  if (!ships) return;
  // Git has converted files on checkout. Without their timestamps in the index, it compares and rewrites them.
  await changeWithGit(context, ['read-tree', 'HEAD']);
  await changeWithGit(context, ['checkout-index', '--all', '--force', '--index']);
}

/** Where the remote's HEAD names a branch that it lacks, git checks out nothing. */
async function enterWithCheckout(context: CloneContext, directory: string): Promise<Inside> {
  const inside = await enter(context, directory);
  const { repository, options } = inside;
  const ref = trackingRef('origin', options['debian-branch']);
  if ((await repository.resolve('HEAD')) || !(await repository.resolve(ref))) return inside;
  await changeWithGit(inside, ['checkout', '--quiet', '--track', ref]);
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
