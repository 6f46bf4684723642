import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, quoteShell, type Environment } from '@gbp-ts/core';
import type { BuilderKind } from './types.ts';

interface ChrootTarget {
  readonly kind: BuilderKind;
  readonly dist: string;
  readonly arch: string | undefined;
}

export const pbuilderCache = '/var/cache/pbuilder';

/** Backports and LTS have chroots of their own, made from the release that they extend. */
export function releaseOf(dist: string): string {
  return dist.replace(/-(backports|lts)$/, '');
}

function missingChroot(path: string, remedy: string): GbpError {
  return new GbpError('chroot-missing', `There is no chroot at ${path}`, remedy);
}

function qemuOptions({ dist, arch = 'armel' }: ChrootTarget, env: Environment): string[] {
  const path = join(env.PBUILDER_BASE || pbuilderCache, `qemubuilder-${arch}-${dist}.conf`);
  if (existsSync(path)) return ['--config', path];
  throw missingChroot(path, "Write that file as 'man qemubuilder' describes, and create its image.");
}

/** The options that select a chroot, by the names that existing set-ups have given them. */
export function chrootOptions(target: ChrootTarget, userOptions: string, env: Environment): string[] {
  const { kind, dist, arch } = target;
  if (kind === 'qemubuilder') return qemuOptions(target, env);
  const [flag, suffix, base] =
    kind === 'pbuilder' ? ['--basetgz', 'tgz', env.PBUILDER_BASE] : ['--basepath', 'cow', env.COWBUILDER_BASE];
  const architecture = arch ? ['--architecture', arch] : [];
  const workaround = /^(etch|ebo)$/.test(releaseOf(dist)) ? ['--debian-etch-workaround'] : [];
  if (userOptions.split(/[\s='"]/).includes(flag)) return [...architecture, ...workaround];

  const pathOf = (name: string): string => join(base || pbuilderCache, `${name}.${suffix}`);
  const named = pathOf(arch ? `base-${dist}-${arch}` : `base-${dist}`);
  const path = [named, ...(dist === 'sid' && !arch ? [pathOf('base')] : [])].find(existsSync);
  if (path) return [...architecture, flag, path, ...workaround];
  const create = ['sudo', kind, '--create', '--distribution', releaseOf(dist), ...architecture, flag, named];
  throw missingChroot(named, `Create it: ${create.map(quoteShell).join(' ')}`);
}
