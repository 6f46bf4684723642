import { checkAll } from '@gbp-ts/core';

/** As `Promise.all`, but it throws every problem and not only the first. */
export async function gather<const Work extends readonly unknown[]>(
  ...work: Work
): Promise<{ -readonly [Index in keyof Work]: Awaited<Work[Index]> }> {
  await checkAll(work.map((promise) => (): unknown => promise));
  return Promise.all(work);
}
