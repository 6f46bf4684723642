import { basename, dirname, join } from 'node:path';
import { findProgram, missingProgram, quoteShell, usageError, type RunOptions } from '@gbp-ts/core';
import { releaseOf, requirePbuilder } from '../builders/chroot.ts';
import {
  configured,
  findSbuildChroot,
  hostArchitecture,
  missingSbuildChroot,
  tarballDirectory,
  type SbuildChroot,
} from '../builders/sbuild/chroots.ts';
import type { BuilderSettings } from '../builders/types.ts';
import type { ChrootContext } from '../options/chroot.ts';
import { asRoot, backportsSource, chrootExists, debianMirror, requireSuccess, type ChrootRequest } from './tools.ts';

interface Wanted {
  readonly dist: string;
  readonly arch: string;
  readonly args: readonly string[];
}

async function runTool(context: ChrootContext, words: readonly string[], options?: RunOptions): Promise<void> {
  const [program = '', ...args] = words;
  if (!findProgram(program, context.env)) throw missingProgram(program);
  const result = await context.effects.run(program, args, { ...options, live: true, check: false });
  requireSuccess(basename(program === 'sudo' ? (args[0] ?? '') : program), result);
}

/** The tarball appears whole or not at all. */
async function createTarball(context: ChrootContext, { dist, arch, args }: Wanted): Promise<void> {
  const { effects, env, options, log } = context;
  const path = join(tarballDirectory(env), `${dist}-${arch}.tar`);
  const temporary = join(effects.temporaryDirectory(dirname(path)), basename(path));
  const backports = backportsSource(context, dist);
  const sources = [options.mirror ?? (backports && debianMirror), backports].flatMap((source) => source ?? []);
  const recipe = ['--variant=buildd', `--architectures=${arch}`, '--include=fakeroot', ...args];
  await runTool(context, ['mmdebstrap', ...recipe, releaseOf(dist), temporary, ...sources]);
  await effects.perform(`keep it as ${path}`, async () => {
    await effects.move(temporary, path);
    log.info(`Created ${path}`);
  });
}

function createSchroot(context: ChrootContext, { dist, arch, args }: Wanted): Promise<void> {
  const { env, options } = context;
  const backports = backportsSource(context, dist);
  return runTool(context, [
    ...[...asRoot(env), requirePbuilder('sbuild-createchroot', env), `--arch=${arch}`],
    ...(backports ? [`--chroot-prefix=${dist}`, `--extra-repository=${backports}`] : []),
    ...[...args, releaseOf(dist), `/srv/chroot/${dist}-${arch}-sbuild`, options.mirror ?? debianMirror],
  ]);
}

function update(context: ChrootContext, { mode, name, tarball }: SbuildChroot, { arch, args }: Wanted): Promise<void> {
  const { env, effects } = context;
  const steps = ['--update', '--dist-upgrade', '--clean', '--autoremove'];
  const command = ['sbuild-update', `--chroot-mode=${mode}`, `--arch=${arch}`, ...steps, ...args, name];
  // It writes the new tarball into its current directory, from where this makes the last step a rename.
  if (tarball) return runTool(context, command, { cwd: effects.temporaryDirectory(dirname(tarball)) });
  return runTool(context, [...asRoot(env), ...command]);
}

/** The shell gets a copy, which is thrown away. */
function login(context: ChrootContext, { name, tarball }: SbuildChroot, { args }: Wanted): Promise<void> {
  if (!tarball) return runTool(context, ['schroot', `--chroot=${name}`, '--user=root', '--directory=/', ...args]);
  return runTool(context, [
    'mmdebstrap',
    '--variant=custom',
    '--skip=update',
    // The hook tar-in reads no compressed tarball, and fails at device files unless root runs it.
    `--setup-hook=upload ${quoteShell(tarball)} /chroot.tar`,
    `--setup-hook=cd "$1" && tar --anchored --exclude='./dev/*' --exclude='dev/*' -xf chroot.tar && rm chroot.tar`,
    '--customize-hook=chroot "$1" /bin/bash || true',
    ...args,
    '',
    '/dev/null',
  ]);
}

/** A new chroot is a tarball for unshare mode, which needs no root, unless sbuild's configuration asks for schroot. */
export async function manageSbuild(
  context: ChrootContext,
  settings: BuilderSettings,
  { action, args }: ChrootRequest,
): Promise<void> {
  if (action !== 'create' && context.options.mirror) {
    throw usageError('chroot', "--mirror applies only when sbuild's chroot is created", 'Leave it out.');
  }
  const wanted = { dist: settings.dist || 'unstable', arch: settings.arch || (await hostArchitecture(context)), args };
  const mode = /^(schroot|unshare)$/.exec(configured(context.env, 'chroot_mode') ?? '')?.[0];
  const found = await findSbuildChroot(context, wanted.dist, wanted.arch, mode);
  if (action === 'create') {
    if (found) throw chrootExists(found.tarball ?? `schroot's ${found.name}`);
    return mode === 'schroot' ? createSchroot(context, wanted) : createTarball(context, wanted);
  }
  if (!found) throw missingSbuildChroot(wanted.dist, wanted.arch);
  return action === 'update' ? update(context, found, wanted) : login(context, found, wanted);
}
