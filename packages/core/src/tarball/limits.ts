import { GbpError } from '../errors.ts';
import { readLimit, type Limit } from '../limits.ts';
import type { Environment } from '../process/types.ts';

type ArchiveLimit = Extract<Limit, `GBPTS_MAX_${'BYTES' | 'ENTRIES' | 'DEPTH' | 'EXPANSION' | 'VALUE_BYTES'}`>;

/** Small archives of test data can be very dense, and do no harm. */
const freeExpansion = 2 ** 30;

/** Counts what one archive unpacks to, and refuses it once that passes a limit. */
export class ArchiveLimits {
  private entries = 0;
  private bytes = 0;
  private readonly limits: Readonly<Record<ArchiveLimit, number>>;

  /** @param packedSize The archive's own size. Without it, expansion is not limited. */
  constructor(
    env: Environment,
    private readonly archive: string,
    private readonly packedSize = Infinity,
  ) {
    this.limits = {
      GBPTS_MAX_BYTES: readLimit(env, 'GBPTS_MAX_BYTES'),
      GBPTS_MAX_ENTRIES: readLimit(env, 'GBPTS_MAX_ENTRIES'),
      GBPTS_MAX_DEPTH: readLimit(env, 'GBPTS_MAX_DEPTH'),
      GBPTS_MAX_EXPANSION: readLimit(env, 'GBPTS_MAX_EXPANSION'),
      GBPTS_MAX_VALUE_BYTES: readLimit(env, 'GBPTS_MAX_VALUE_BYTES'),
    };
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

  /** For an extended header or a sparse map, which is held in memory. */
  checkHeader(size: number): void {
    this.check('GBPTS_MAX_VALUE_BYTES', size, 'bytes in one header');
  }

  private check(limit: ArchiveLimit, value: number, unit: string): void {
    if (value <= this.limits[limit]) return;
    throw new GbpError(
      'archive-too-big',
      `'${this.archive}' unpacks to more than ${this.limits[limit]} ${unit}`,
      `If you trust it, raise the limit with the environment variable ${limit}.`,
    );
  }
}
