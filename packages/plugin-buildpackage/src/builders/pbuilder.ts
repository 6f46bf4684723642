import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, missingProgram, quoteShell, readIfPresent, type Environment } from '@gbp-ts/core';
import { parseSourceFormat } from '@gbp-ts/core/control';
import { formatPath } from '../source.ts';
import { chrootOptions, pbuilderCache, releaseOf } from './chroot.ts';
import type { BuilderSettings, Invocation } from './types.ts';

/** Only the newer source formats leave git's files out by themselves. */
function gitExclusions(directory: string | undefined): string[] {
  if (!directory || !existsSync(directory)) return [];
  const { version } = parseSourceFormat(readIfPresent(join(directory, formatPath)));
  return version === '1.0' ? [String.raw`-i(^|/)\.git(attributes)?($|/)`, '-I.git'] : [];
}

/** Runs pdebuild, and honours the variables that users of git-pbuilder have set. */
export function pbuilderInvocation(settings: BuilderSettings, env: Environment, directory?: string): Invocation {
  const { kind, args = [] } = settings;
  if (!findProgram(kind, { PATH: `${env.PATH ?? ''}:/usr/sbin` })) throw missingProgram(kind);
  if (!findProgram('pdebuild', env)) throw missingProgram('pdebuild', 'pbuilder');

  const target = { kind, dist: settings.dist || 'sid', arch: settings.arch || env.ARCH || undefined };
  const userOptions = settings.pbuilderOptions || (env.GIT_PBUILDER_OPTIONS ?? '');
  const autoconf = settings.autoconf !== false && env.GIT_PBUILDER_AUTOCONF !== 'no';
  const output = env.GIT_PBUILDER_OUTPUT_DIR || '../';
  const buildOptions = [...gitExclusions(directory), ...args].map(quoteShell).join(' ');
  const pdebuild = ['pdebuild', ...(autoconf ? ['--buildresult', output] : []), '--pbuilder', kind];
  const parts = [
    ...[...pdebuild, '--debbuildopts', buildOptions].map(quoteShell),
    env.GIT_PBUILDER_PDEBUILDOPTIONS?.replaceAll('\n', ' '),
    '--',
    userOptions.replaceAll('\n', ' '),
    ...(autoconf ? chrootOptions(target, userOptions, env).map(quoteShell) : []),
  ];
  return {
    shellCommand: `${env.GIT_PBUILDER_DEBUG ? 'set -x; ' : ''}${parts.filter(Boolean).join(' ')}`,
    // Makefiles read the bare names too, so `.pbuilderrc` gets prefixed ones.
    env: {
      ...{ DIST: undefined, ARCH: undefined, BUILDER: undefined },
      GBP_DIST: env.GBP_DIST || releaseOf(target.dist),
      GBP_ARCH: env.GBP_ARCH || target.arch,
      GBP_BUILDER: env.GBP_BUILDER || kind,
    },
    resultDirectory: autoconf ? output : join(pbuilderCache, 'result'),
    note: `Building with ${kind}${autoconf ? ` for ${[target.dist, target.arch].filter(Boolean).join(':')}` : ''}`,
  };
}
