import { basename } from 'node:path';
import { readIfPresent } from '@gbp-ts/core';
import { preparePristineCommit, startDelta } from '@gbp-ts/core/pristine-tar';
import { withoutDirectories } from './generate.ts';
import type { OrigContext, OrigPlan } from './types.ts';

/** Adds to the pristine-tar branch those tarballs that it lacks. */
export async function storeOrigs(context: OrigContext, { steps, upstream }: OrigPlan): Promise<void> {
  const { effects, options, log } = context;
  const fresh = steps.filter(({ stored }) => !stored);
  if (!upstream || fresh.length === 0) return;
  const what = `${fresh.map(({ path }) => basename(path)).join(', ')} in the pristine-tar branch`;
  await effects.perform(`store ${what}`, async () => {
    log.info(`Storing ${what}`);
    const deltas = fresh.map(({ path, component, from }) => {
      // A signature cannot be that of a tarball which we have just made.
      const signed = from.kind === 'file' && options['upstream-signatures'] !== 'off';
      const signature = signed ? readIfPresent(`${from.path}.asc`) : undefined;
      return startDelta(context, { path, name: basename(path), component, signature });
    });
    try {
      const storedBefore = steps.flatMap(({ stored, component }) => (stored && component ? [component] : []));
      const tree = await withoutDirectories(context, upstream.id, [...upstream.omitted, ...storedBefore]);
      const update = await preparePristineCommit(context, tree, deltas);
      if (update) await effects.updateRefs([update], `store ${what}`);
    } finally {
      for (const delta of deltas) delta.cancel();
    }
  });
}
