import { findProgram, type Environment } from '@gbp-ts/core';
import { withArguments } from './shell-command.ts';
import type { BuilderSettings, Invocation } from './types.ts';

export function plainInvocation({ command, args }: BuilderSettings, env: Environment): Invocation {
  if (command !== undefined) return { shellCommand: withArguments(command, args) };
  if (findProgram('debuild', env)) return { shellCommand: withArguments('debuild -i -I', args) };
  return {
    shellCommand: withArguments('dpkg-buildpackage -i -I', args),
    note: 'Building with dpkg-buildpackage, since debuild (in the package devscripts) is not installed',
  };
}
