import { checkAll } from '@gbp-ts/core';
import pLimit from 'p-limit';

/**
 * Calls `work` for each item once those that it needs are done, for at most `jobs` at a time. After a failure the
 * running ones finish and no other starts.
 * @param items Each after those that it needs. A need that is not among them counts as done.
 */
export async function schedule<Item extends { readonly needs: readonly Item[] }>(
  items: readonly Item[],
  jobs: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const limit = pLimit(jobs);
  const outcomes = new Map<Item, Promise<void>>();
  let hasFailed = false;
  async function attempt(item: Item): Promise<void> {
    try {
      if (!hasFailed) await work(item);
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  }
  for (const item of items) {
    const ready = Promise.allSettled(item.needs.flatMap((need) => outcomes.get(need) ?? []));
    outcomes.set(
      item,
      ready.then(() => limit(attempt, item)),
    );
  }
  await checkAll([...outcomes.values()].map((outcome) => (): Promise<void> => outcome));
}
