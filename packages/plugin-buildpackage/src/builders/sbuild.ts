import { withArguments } from './shell-command.ts';
import type { BuilderSettings, Invocation } from './types.ts';

export function sbuildInvocation({ dist, arch, args = [] }: BuilderSettings): Invocation {
  const target = [...(dist ? [`--dist=${dist}`] : []), ...(arch ? [`--arch=${arch}`] : [])];
  return { shellCommand: withArguments('sbuild', [...target, ...args]) };
}
