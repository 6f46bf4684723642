import { GbpError, type Context } from '@gbp-ts/core';
import { formatChangelogDate, parseChangelogDate } from '@gbp-ts/core/changelog';

export interface Clock {
  readonly seconds: number;
  /** For a trailer. */
  readonly date: string;
}

/** Minutes east of UTC. Node follows changes to TZ, which is much quicker than loading `Intl`. */
function offsetAt(seconds: number, zone: string | undefined): number {
  const own = process.env.TZ;
  if (zone) process.env.TZ = zone;
  const offset = -new Date(seconds * 1000).getTimezoneOffset();
  if (own === undefined) delete process.env.TZ;
  else process.env.TZ = own;
  return offset;
}

/** The time of the run: debchange's `--date`, else `SOURCE_DATE_EPOCH`, else now. */
export function readClock(
  { env, log }: Pick<Context, 'env' | 'log'>,
  date: string | undefined,
  zone: string | undefined,
): Clock {
  if (date !== undefined) {
    const seconds = parseChangelogDate(date);
    if (seconds === undefined) {
      const example = formatChangelogDate(1704164645);
      throw new GbpError('bad-date', `--date cannot be '${date}'`, `Write it like '${example}'.`);
    }
    return { seconds, date };
  }
  const given = env.SOURCE_DATE_EPOCH;
  const epoch = /^\d{1,11}$/.exec(given ?? '')?.[0];
  if (given && !epoch)
    log.warn(`Ignoring SOURCE_DATE_EPOCH: '${given}' is not a number of seconds, such as 1704164645.`);
  const seconds = epoch ? Number(epoch) : Math.floor(Date.now() / 1000);
  // A fixed date must not depend on the machine's time zone.
  return { seconds, date: formatChangelogDate(seconds, epoch && !zone ? 0 : offsetAt(seconds, zone)) };
}
