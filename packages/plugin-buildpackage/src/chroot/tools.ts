import { findProgram, GbpError, missingProgram, type Environment } from '@gbp-ts/core';
import { releaseOf } from '../builders/chroot.ts';
import type { chrootActions, ChrootContext } from '../options/chroot.ts';

export interface ChrootRequest {
  readonly action: (typeof chrootActions)[number];
  /** For the program that does the work. */
  readonly args: readonly string[];
}

export const debianMirror = 'http://deb.debian.org/debian';

/** The further line of `sources.list` that a chroot for backports needs. */
export function backportsSource({ options }: ChrootContext, dist: string): string | undefined {
  return dist.endsWith('-backports')
    ? `deb ${options.mirror ?? debianMirror} ${releaseOf(dist)}-backports main`
    : undefined;
}

/** What goes before a command that needs root. */
export function asRoot(env: Environment): string[] {
  if (process.geteuid?.() === 0) return [];
  if (!findProgram('sudo', env)) throw missingProgram('sudo');
  return ['sudo'];
}

export function chrootExists(place: string): GbpError {
  return new GbpError(
    'chroot-exists',
    `There is a chroot at ${place} already`,
    "Bring it up to date with 'gbp chroot update', or remove it first.",
  );
}

export function requireSuccess(program: string, { exitCode }: { exitCode: number }): void {
  if (exitCode === 0) return;
  throw new GbpError('chroot-failed', `${program} failed with status ${exitCode}`, 'Its output above says why.');
}
