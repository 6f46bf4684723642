import { relative } from 'node:path';
import type { Context } from '@gbp-ts/core';

/** What goes between the dashes and an option's name in the running command. */
export function flagPrefix({ command }: Context<unknown>): string {
  return command === 'buildpackage' ? 'git-' : '';
}

export function flag(context: Context<unknown>, name: string): string {
  return `--${flagPrefix(context)}${name}`;
}

/** A path as the user would type it. */
export function shown({ cwd }: Context<unknown>, path: string): string {
  const near = relative(cwd, path) || '.';
  return near.length < path.length ? near : path;
}
