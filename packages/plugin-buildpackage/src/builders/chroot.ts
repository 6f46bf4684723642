import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, GbpError, missingProgram, quoteShell, type Environment } from '@gbp-ts/core';
import type { BuilderKind, BuilderSettings } from './types.ts';

/** A chroot of the pbuilder family. */
export interface ChrootTarget {
  readonly kind: BuilderKind;
  readonly dist: string;
  readonly arch: string | undefined;
  /** Shell text. */
  readonly userOptions: string;
  /** With `false`, `.pbuilderrc` picks the chroot. */
  readonly autoconf: boolean;
}

export const pbuilderCache = '/var/cache/pbuilder';

/** Honours the variables that users of git-pbuilder have set. */
export function chrootTarget(settings: BuilderSettings, env: Environment): ChrootTarget {
  return {
    kind: settings.kind,
    dist: settings.dist || 'sid',
    arch: settings.arch || env.ARCH || undefined,
    userOptions: settings.pbuilderOptions || (env.GIT_PBUILDER_OPTIONS ?? ''),
    autoconf: settings.autoconf !== false && env.GIT_PBUILDER_AUTOCONF !== 'no',
  };
}

/** Its path: these programs are for root, and so may not be on PATH. */
export function requirePbuilder(program: string, env: Environment): string {
  const path = findProgram(program, { PATH: `${env.PATH ?? ''}:/usr/sbin` });
  if (!path) throw missingProgram(program);
  return path;
}

/** Backports and LTS have chroots of their own, made from the release that they extend. */
export function releaseOf(dist: string): string {
  return dist.replace(/-(backports|lts)$/, '');
}

/** Makefiles read the bare names too, so `.pbuilderrc` gets prefixed ones. */
export function pbuilderVariables({ kind, dist, arch }: ChrootTarget, env: Environment): Environment {
  return {
    ...{ DIST: undefined, ARCH: undefined, BUILDER: undefined },
    GBP_DIST: env.GBP_DIST || releaseOf(dist),
    GBP_ARCH: env.GBP_ARCH || arch,
    GBP_BUILDER: env.GBP_BUILDER || kind,
  };
}

function missingChroot(path: string, remedy: string): GbpError {
  return new GbpError('chroot-missing', `There is no chroot at ${path}`, remedy);
}

function qemuOptions({ dist, arch = 'armel' }: ChrootTarget, env: Environment): string[] {
  const path = join(env.PBUILDER_BASE || pbuilderCache, `qemubuilder-${arch}-${dist}.conf`);
  if (existsSync(path)) return ['--config', path];
  throw missingChroot(
    path,
    "Write that file as 'man qemubuilder' describes, and run 'gbp chroot create --qemubuilder'.",
  );
}

const pathFlag = ({ kind }: ChrootTarget): string => (kind === 'pbuilder' ? '--basetgz' : '--basepath');

/** Where the chroot is or belongs, by the names that existing set-ups have given them. Nothing if the user says where. */
export function chrootPath(target: ChrootTarget, env: Environment): string | undefined {
  const { kind, dist, arch, userOptions } = target;
  if (kind === 'qemubuilder' || userOptions.split(/[\s='"]/).includes(pathFlag(target))) return undefined;
  const [suffix, base] = kind === 'pbuilder' ? ['tgz', env.PBUILDER_BASE] : ['cow', env.COWBUILDER_BASE];
  const pathOf = (name: string): string => join(base || pbuilderCache, `${name}.${suffix}`);
  const named = pathOf(arch ? `base-${dist}-${arch}` : `base-${dist}`);
  return [named, ...(dist === 'sid' && !arch ? [pathOf('base')] : [])].find(existsSync) ?? named;
}

/** The options that select a chroot. */
export function chrootOptions(target: ChrootTarget, env: Environment, mustExist = true): string[] {
  const { kind, dist, arch } = target;
  if (kind === 'qemubuilder') return qemuOptions(target, env);
  const path = chrootPath(target, env);
  if (path && mustExist && !existsSync(path)) {
    const flags = ['--pbuilder', `--dist=${dist}`, ...(arch ? [`--arch=${arch}`] : [])].map(quoteShell).join(' ');
    throw missingChroot(path, `Create it: ${kind === 'pbuilder' ? 'BUILDER=pbuilder ' : ''}gbp chroot create ${flags}`);
  }
  return [
    ...(arch ? ['--architecture', arch] : []),
    ...(path ? [pathFlag(target), path] : []),
    ...(/^(etch|ebo)$/.test(releaseOf(dist)) ? ['--debian-etch-workaround'] : []),
  ];
}
