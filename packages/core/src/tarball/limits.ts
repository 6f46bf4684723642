import { GbpError } from '../errors.ts';
import type { Environment } from '../process/types.ts';

const defaults = {
  GBPTS_MAX_BYTES: 2 ** 36,
  GBPTS_MAX_ENTRIES: 2_000_000,
  GBPTS_MAX_DEPTH: 256,
  GBPTS_MAX_EXPANSION: 200,
};

type Limit = keyof typeof defaults;

/** Small archives of test data can be very dense, and do no harm. */
const freeExpansion = 2 ** 30;

function readLimit(env: Environment, name: Limit): number {
  const value = env[name];
  if (!value) return defaults[name];
  const [, digits, unit = ''] = /^(\d+)([KMGT]?)$/i.exec(value) ?? [];
  if (digits) return Number(digits) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0);
  throw new GbpError('bad-limit', `${name} is '${value}', which is not a number`, 'Set it to one, such as 500 or 80G.');
}

/** Counts what one archive unpacks to, and refuses it once that passes a limit. */
export class ArchiveLimits {
  private entries = 0;
  private bytes = 0;
  private readonly limits = { ...defaults };

  /** @param packedSize The archive's own size. Without it, expansion is not limited. */
  constructor(
    env: Environment,
    private readonly archive: string,
    private readonly packedSize = Infinity,
  ) {
    for (const name of Object.keys(defaults) as Limit[]) this.limits[name] = readLimit(env, name);
  }

  /** Call it with the size that an entry declares, before reading its content. */
  addEntry(path: Buffer, size: number): void {
    this.check('GBPTS_MAX_ENTRIES', ++this.entries, 'entries');
    let depth = 0;
    for (let at = path.indexOf('/'); at >= 0; at = path.indexOf('/', at + 1)) depth++;
    this.check('GBPTS_MAX_DEPTH', depth, 'levels of directories');
    this.addBytes(size);
  }

  addBytes(size: number): void {
    this.bytes += size;
    this.check('GBPTS_MAX_BYTES', this.bytes, 'bytes');
    if (this.bytes > freeExpansion) this.check('GBPTS_MAX_EXPANSION', this.bytes / this.packedSize, 'times its size');
  }

  private check(limit: Limit, value: number, unit: string): void {
    if (value <= this.limits[limit]) return;
    throw new GbpError(
      'archive-too-big',
      `'${this.archive}' unpacks to more than ${this.limits[limit]} ${unit}`,
      `If you trust it, raise the limit with the environment variable ${limit}.`,
    );
  }
}
