import { existsSync, readFileSync, statSync } from 'node:fs';
import { GbpError, readLimit, type Context } from '@gbp-ts/core';

export type WithLimits = Pick<Context<unknown>, 'env'>;

/** Checks the size first, so that a huge file is refused by name instead of filling the memory. */
export function readWhole({ env }: WithLimits, path: string, shownAs = path): Buffer {
  const most = readLimit(env, 'GBPTS_MAX_FILE_BYTES');
  if (statSync(path).size <= most) return readFileSync(path);
  throw new GbpError(
    'file-too-big',
    `'${shownAs}' has more than ${most} bytes`,
    'If it is the right file, raise the limit with the environment variable GBPTS_MAX_FILE_BYTES.',
  );
}

export function readWholeIfPresent(context: WithLimits, path: string): Buffer | undefined {
  return existsSync(path) && statSync(path).isFile() ? readWhole(context, path) : undefined;
}
