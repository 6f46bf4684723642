import { GbpError, type Environment } from '@gbp-ts/core';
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

function badDate(source: string, value: string, example: string): GbpError {
  return new GbpError('bad-date', `${source} cannot be '${value}'`, `Write it like '${example}'.`);
}

/** The time of the run: debchange's `--date`, else `SOURCE_DATE_EPOCH`, else now. */
export function readClock(env: Environment, date: string | undefined, zone: string | undefined): Clock {
  if (date !== undefined) {
    const seconds = parseChangelogDate(date);
    if (seconds === undefined) throw badDate('--date', date, formatChangelogDate(1704164645));
    return { seconds, date };
  }
  const epoch = env.SOURCE_DATE_EPOCH;
  if (epoch && !/^\d{1,11}$/.test(epoch)) throw badDate('SOURCE_DATE_EPOCH', epoch, '1704164645');
  const seconds = epoch ? Number(epoch) : Math.floor(Date.now() / 1000);
  // A fixed date must not depend on the machine's time zone.
  return { seconds, date: formatChangelogDate(seconds, epoch && !zone ? 0 : offsetAt(seconds, zone)) };
}
