import { checkAll } from '@gbp-ts/core';
import pLimit from 'p-limit';

/**
 * Calls `work` for each item once those that it needs are done, for at most `jobs` at a time. If it throws, the running
 * ones finish and no other starts. If it returns false, only those that need that item are left out.
 * @param items Each after those that it needs. A need that is not among them counts as done.
 */
export async function schedule<Item extends { readonly needs: readonly Item[] }>(
  items: readonly Item[],
  jobs: number,
  work: (item: Item) => Promise<boolean>,
): Promise<void> {
  const limit = pLimit(jobs);
  const outcomes = new Map<Item, Promise<boolean>>();
  let hasFailed = false;
  async function attempt(item: Item): Promise<boolean> {
    try {
      return !hasFailed && (await work(item));
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  }
  for (const item of items) {
    const needs = Promise.all(item.needs.flatMap((need) => outcomes.get(need)?.catch(() => false) ?? []));
    outcomes.set(
      item,
      needs.then((done) => done.every(Boolean) && limit(attempt, item)),
    );
  }
  await checkAll([...outcomes.values()].map((outcome) => (): Promise<boolean> => outcome));
}
