import { GbpError } from './errors.ts';
import type { Environment } from './process/types.ts';

const defaults = {
  GBPTS_MAX_BYTES: 2 ** 36,
  GBPTS_MAX_ENTRIES: 2_000_000,
  GBPTS_MAX_DEPTH: 256,
  GBPTS_MAX_EXPANSION: 200,
  GBPTS_MAX_FILE_BYTES: 2 ** 28,
  GBPTS_MAX_PATCH_BYTES: 2 ** 28,
  GBPTS_MAX_VALUE_BYTES: 2 ** 24,
  GBPTS_MAX_PATTERN_LENGTH: 10_000,
  GBPTS_MAX_REDIRECTS: 20,
  GBPTS_MAX_UNDO_OPERATIONS: 100,
  GBPTS_MAX_UNDO_BYTES: 2 ** 28,
};

export type Limit = keyof typeof defaults;

/** A limit on input, which the environment variable of that name changes. */
export function readLimit(env: Environment, name: Limit): number {
  const value = env[name];
  if (!value) return defaults[name];
  const [, digits, unit = ''] = /^(\d+)([KMGT]?)$/i.exec(value) ?? [];
  if (digits) return Number(digits) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0);
  throw new GbpError('bad-limit', `${name} is '${value}', which is not a number`, 'Set it to one, such as 500 or 80G.');
}
