import type { Status } from '../store/build-record.ts';

export const stampOf = (time: number): string => new Date(time).toISOString().replace(/\D/g, '').slice(0, 14);

function timeOf(stamp: string): number {
  return Date.parse(stamp.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, '$1-$2-$3T$4:$5:$6Z'));
}

/** The present second in UTC, as `20070604134307`, or the first one that is later than all those taken. */
export function stampAfter(taken: readonly string[]): string {
  const times = taken.filter((stamp) => /^\d{14}$/.test(stamp)).map((stamp) => timeOf(stamp) + 1000 || 0);
  return stampOf(times.reduce((latest, time) => Math.max(latest, time), Date.now()));
}

export function revisionOf(stamp: string, status: Status): string {
  return `${stamp}-${status}`;
}

export function stampIn(revision: string): string {
  return revision.slice(0, revision.indexOf('-'));
}

export function tagOf(stamp: string): string {
  return `Release-${stamp}`;
}
