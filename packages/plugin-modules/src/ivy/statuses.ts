import type { Status } from '../store/build-record.ts';

/** From the most mature to the least. */
export type Statuses = readonly string[];

export const usualStatuses: Statuses = ['release', 'milestone', 'integration'];

/** Lower is more mature. As in Ivy, a status that the list lacks comes after all others. */
export function rankOf(statuses: Statuses, status: string): number {
  return statuses.includes(status) ? statuses.indexOf(status) : statuses.length;
}

/** Whether `latest.WANTED` takes any revision, so that no status need be read. */
export function takesAny(statuses: Statuses, wanted: string): boolean {
  return rankOf(statuses, wanted) >= statuses.length - 1;
}

/** What a site calls our releases or integrations. */
export function siteStatus(statuses: Statuses, status: Status): string {
  return statuses.includes(status) ? status : (statuses.at(status === 'release' ? 0 : -1) ?? status);
}
