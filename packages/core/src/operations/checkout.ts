import { join } from 'node:path';
import type { IndexEntry } from '../effects/types.ts';
import { Rescue } from '../effects/undo/rescue.ts';
import type { Context } from '../plugin/types.ts';
import { emptyTree } from '../repository/open.ts';
import * as paths from '../repository/path-states.ts';
import type { Checkout } from './plan-work-tree.ts';

export type Reverting = Pick<Context, 'repository' | 'effects' | 'log' | 'run'>;

export async function stageStates({ effects }: Reverting, states: paths.States): Promise<void> {
  const entries = [...states].flatMap(([key, state]) =>
    (state || '0 0').split(',').map((side): IndexEntry => {
      const [mode = '0', id = '', stage = '0'] = side.split(' ');
      return { path: paths.bytesOf(key), mode, id, stage: Number(stage) };
    }),
  );
  if (entries.length > 0) await effects.stage(entries);
}

/** Stages the dirty paths first. So git has no reason to refuse, and taking this back restores them. */
export async function checkOut(context: Reverting, { from, to, dirty, spared }: Checkout): Promise<void> {
  const { repository, effects } = context;
  await stageStates(context, dirty);
  await effects.updateWorkTree(
    await paths.treeWith(repository, from, dirty),
    await paths.treeWith(repository, to, spared),
  );
}

export async function resetWorkTree(context: Reverting, to: string): Promise<void> {
  const { repository, log } = context;
  const from = (await repository.resolve('HEAD')) ?? emptyTree(repository);
  const index = await paths.readIndex(repository);
  const list = (...flags: string[]): Promise<string[]> =>
    paths.listPaths(repository, ['diff-index', '-z', '--name-only', '--ignore-submodules', ...flags, from, '--']);
  const keys = [...new Set([...(await list()), ...(await list('--cached'))])];
  const dirty = await paths.readFiles(repository, index, keys, true);
  const rescue = new Rescue(join(repository.commonDir, 'gbp'));
  for (const [key, state] of dirty) if (state !== index.get(key)) rescue.keepFile(repository, key);
  rescue.report(log);
  await checkOut(context, { from, to, dirty, spared: new Map() });
}
