import { findProgram, type Context } from '@gbp-ts/core';
import { gitExclusions } from '../exclusions.ts';
import { withArguments } from '../shell-command.ts';
import type { BuilderSettings, Invocation } from '../types.ts';
import { translateArguments, valueIn } from './arguments.ts';
import { configured, findSbuildChroot, hostArchitecture, missingSbuildChroot } from './chroots.ts';

/** Whether the build is sure to fail, or to run in another distribution's chroot, for want of the one that we seek. */
async function isSurelyMissing(
  context: Context<unknown>,
  { dist }: BuilderSettings,
  mode: string | undefined,
): Promise<boolean> {
  if (mode === '?' || mode === 'sudo' || !findProgram('sbuild', context.env)) return false;
  const { text } = await context.run('sbuild', ['--version'], { check: false });
  const minor = /^sbuild .* 0\.(\d+)\./.exec(text)?.[1];
  // From 0.87 on, sbuild makes a missing tarball itself, for the changelog's distribution.
  return minor !== undefined && (Boolean(dist) || Number(minor) < 87);
}

/** Sbuild writes its `--dist` into the `.changes` file, and so changes the upload's target. Hence `--chroot`. */
async function chrootFlags(
  context: Context<unknown>,
  settings: BuilderSettings,
  args: readonly string[],
): Promise<string[]> {
  const { env, log } = context;
  const { dist } = settings;
  if (valueIn(args, 'chroot', 'c') !== undefined) return [];
  const isLeftToSbuild = valueIn(args, 'dist', 'd') ?? configured(env, 'chroot') ?? configured(env, 'distribution');
  const wanted = dist || (isLeftToSbuild === undefined ? settings.changelogDistribution : undefined);
  const mode = valueIn(args, 'chroot-mode') ?? configured(env, 'chroot_mode');
  if (!wanted || (mode === 'autopkgtest' && !dist)) return [];
  if (mode === 'autopkgtest') {
    const target = settings.changelogDistribution ?? "the changelog's distribution";
    if (target !== wanted)
      log.warn(`In autopkgtest mode, sbuild addresses the upload to ${wanted} instead of ${target}`);
    return [`--dist=${wanted}`];
  }

  const arch = valueIn(args, 'build') ?? valueIn(args, 'arch') ?? (settings.arch || (await hostArchitecture(context)));
  const found = await findSbuildChroot(context, wanted, arch, mode === '?' ? undefined : mode);
  if (found) return [...(found.mode === mode ? [] : [`--chroot-mode=${found.mode}`]), `--chroot=${found.name}`];
  // A chroot for cross builds has a longer name, which sbuild finds by itself.
  const isCross = !dist && valueIn(args, 'host') !== undefined;
  if (isCross || !(await isSurelyMissing(context, settings, mode))) {
    return dist ? [`--chroot=${dist}-${arch}${mode === 'unshare' ? '' : '-sbuild'}`] : [];
  }
  throw missingSbuildChroot(wanted, arch);
}

export async function sbuildInvocation(
  context: Context<unknown>,
  settings: BuilderSettings,
  directory?: string,
): Promise<Invocation> {
  const args = translateArguments([...gitExclusions(directory), ...(settings.args ?? [])]);
  const arch = settings.arch ? [`--arch=${settings.arch}`] : [];
  return { shellCommand: withArguments('sbuild', [...(await chrootFlags(context, settings, args)), ...arch, ...args]) };
}
