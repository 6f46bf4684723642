import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, missingProgram, quoteShell, type Environment } from '@gbp-ts/core';
import {
  chrootOptions,
  chrootPath,
  chrootTarget,
  pbuilderCache,
  pbuilderVariables,
  requirePbuilder,
} from './chroot.ts';
import { gitExclusions } from './exclusions.ts';
import type { BuilderSettings, Invocation } from './types.ts';

/** Runs pdebuild, and honours the variables that users of git-pbuilder have set. */
export function pbuilderInvocation(settings: BuilderSettings, env: Environment, directory?: string): Invocation {
  const { kind, args = [] } = settings;
  const target = chrootTarget(settings, env);
  // Pdebuild starts the program through PBUILDERROOTCMD, with a PATH of its own. A chroot shows that this has worked.
  if (!existsSync(chrootPath(target, env) ?? '')) requirePbuilder(kind, env);
  if (!findProgram('pdebuild', env)) throw missingProgram('pdebuild', 'pbuilder');

  const { userOptions, autoconf } = target;
  const output = env.GIT_PBUILDER_OUTPUT_DIR || '../';
  const buildOptions = [...gitExclusions(directory), ...args].map(quoteShell).join(' ');
  const pdebuild = ['pdebuild', ...(autoconf ? ['--buildresult', output] : []), '--pbuilder', kind];
  const parts = [
    ...[...pdebuild, '--debbuildopts', buildOptions].map(quoteShell),
    env.GIT_PBUILDER_PDEBUILDOPTIONS?.replaceAll('\n', ' '),
    '--',
    userOptions.replaceAll('\n', ' '),
    ...(autoconf ? chrootOptions(target, env).map(quoteShell) : []),
  ];
  return {
    shellCommand: `${env.GIT_PBUILDER_DEBUG ? 'set -x; ' : ''}${parts.filter(Boolean).join(' ')}`,
    env: pbuilderVariables(target, env),
    resultDirectory: autoconf ? output : join(pbuilderCache, 'result'),
    note: `Building with ${kind}${autoconf ? ` for ${[target.dist, target.arch].filter(Boolean).join(':')}` : ''}`,
  };
}
