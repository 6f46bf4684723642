import { GbpError, type Context } from '@gbp-ts/core';

export function requireAtMost(count: number, { args, command }: Context<unknown>): void {
  if (args.length <= count) return;
  throw new GbpError(
    'too-many-arguments',
    `Unexpected argument '${args.slice(count).join(' ')}'`,
    `Run 'gbp ${command} --help' to see the arguments.`,
    { exitCode: 2 },
  );
}

/** As in gbp, a depth of 0 means all history. */
export const depthFlag = (depth: number | undefined): string[] => (depth ? [`--depth=${depth}`] : []);
