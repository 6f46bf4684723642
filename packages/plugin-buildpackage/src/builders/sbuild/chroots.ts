import { join } from 'node:path';
import {
  findProgram,
  GbpError,
  namesIn,
  quoteShell,
  readIfPresent,
  type Context,
  type Environment,
} from '@gbp-ts/core';

export interface SbuildChroot {
  readonly mode: 'unshare' | 'schroot';
  /** As `--chroot` takes it. */
  readonly name: string;
  /** In unshare mode. */
  readonly tarball?: string;
}

export function tarballDirectory(env: Environment): string {
  return join(env.XDG_CACHE_HOME || join(env.HOME ?? '/', '.cache'), 'sbuild');
}

/** What sbuild's configuration assigns to a variable, as far as that shows without running its Perl: `?` otherwise. */
export function configured(env: Environment, variable: string): string | undefined {
  const home = env.HOME ?? '/';
  const files = [
    '/etc/sbuild/sbuild.conf',
    join(env.XDG_CONFIG_HOME || join(home, '.config'), 'sbuild/config.pl'),
    join(home, '.sbuildrc'),
    ...(env.SBUILD_CONFIG ? [env.SBUILD_CONFIG] : []),
  ];
  const assignment = new RegExp(String.raw`^[^#\n]*\$${variable}\s*=(?![=~])\s*(?:(['"])([\w.-]+)\1\s*;)?`, 'gm');
  const last = files.flatMap((file) => [...String(readIfPresent(file) ?? '').matchAll(assignment)]).at(-1);
  return last && (last[2] ?? '?');
}

export async function hostArchitecture({ run }: Context<unknown>): Promise<string> {
  return (await run('dpkg', ['--print-architecture'])).text;
}

async function listChroots({ env, run }: Context<unknown>, mode: string | undefined): Promise<SbuildChroot[]> {
  const asksSchroot = (mode ?? 'schroot') === 'schroot' && findProgram('schroot', env);
  const listing = asksSchroot ? (await run('schroot', ['--list', '--all'], { check: false })).text : '';
  const directory = tarballDirectory(env);
  const files = (mode ?? 'unshare') === 'unshare' ? namesIn(directory) : [];
  return [
    ...[...listing.matchAll(/^chroot:(.+)/gm)].map(([, name = '']) => ({ mode: 'schroot' as const, name })),
    ...files.flatMap((file) => {
      const name = /^([^.].*?)\.t(?:ar(?:\.(?:gz|xz|bz2|zst|lz4|lzma))?|gz|xz|bz2?)$/.exec(file)?.[1];
      return name ? [{ mode: 'unshare' as const, name, tarball: join(directory, file) }] : [];
    }),
  ];
}

const synonyms: Readonly<Record<string, readonly string[]>> = {
  sid: ['unstable'],
  unstable: ['sid'],
  UNRELEASED: ['unstable', 'sid'],
};

/**
 * The chroot that sbuild would choose for a distribution, by the names that its manual gives.
 * @param mode Unless given, schroot's chroots come before the tarballs of unshare mode.
 */
export async function findSbuildChroot(
  context: Context<unknown>,
  dist: string,
  arch: string,
  mode: string | undefined,
): Promise<SbuildChroot | undefined> {
  const chroots = await listChroots(context, mode);
  return [dist, ...(synonyms[dist] ?? [])]
    .flatMap((name) => [`${name}-${arch}-sbuild`, `${name}-sbuild`, `${name}-${arch}`, name])
    .flatMap((name) => chroots.filter((chroot) => chroot.name === name))[0];
}

export function missingSbuildChroot(dist: string, arch: string): GbpError {
  const flags = ['--sbuild', `--dist=${dist === 'UNRELEASED' ? 'unstable' : dist}`, `--arch=${arch}`];
  return new GbpError(
    'chroot-missing',
    `sbuild has no chroot for ${dist} on ${arch}`,
    `Create it: gbp chroot create ${flags.map(quoteShell).join(' ')}`,
  );
}
