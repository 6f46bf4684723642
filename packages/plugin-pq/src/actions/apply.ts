import { resolve } from 'node:path';
import { errorMessage, GbpError } from '@gbp-ts/core';
import { PatchProblem } from '../diff/types.ts';
import { requireListable } from '../export/names.ts';
import { readHeader } from '../header/read.ts';
import type { PqContext } from '../options.ts';
import { PatchedTree } from '../queue/patched-tree.ts';
import { checkOut, openQueue, requireTip, resultOf } from '../queue/queue.ts';
import { committerOf, writeCommits } from '../queue/write.ts';
import type { PqResult } from '../result.ts';
import { Patch } from '../series/patch.ts';
import { SizeLimit } from '../size-limit.ts';

function readPatch({ cwd, env }: PqContext, path: string): Buffer {
  try {
    return new SizeLimit(env).readFile(resolve(cwd, path), path);
  } catch (error) {
    if (error instanceof GbpError) throw error;
    throw new GbpError(
      'patch-unreadable',
      `Cannot read ${path}: ${errorMessage(error)}`,
      'Give the path of a patch file.',
    );
  }
}

export async function applyPatch(context: PqContext): Promise<PqResult> {
  const { repository, effects, options, log } = context;
  const path = context.args[1] ?? '';
  const content = readPatch(context, path);
  if (options.topic) requireListable(options.topic, '--topic');
  return effects.transaction(async () => {
    const queue = await openQueue(context);
    const parent = requireTip(queue);
    const patch = new Patch(path, content);
    const applied = await patch.applyTo(new PatchedTree(queue.trees, parent));
    if (applied instanceof PatchProblem) {
      throw patch.explain(applied, `Apply it to '${queue.branch}' with 'git am --3way' or 'patch', and commit that.`);
    }
    const header = readHeader(patch.bytes, patch.path, true);
    const drafts = [{ path: patch.path, header, applied, commands: { Topic: options.topic } }];
    const committer = await committerOf(repository);
    const tip = await writeCommits(context, { parent, drafts, committer, files: queue.files });
    await effects.updateRefs([{ ref: queue.ref, from: parent, to: tip }], 'pq apply');
    await checkOut(context, queue, queue.branch, tip);
    log.info(`Applied ${patch.path} on '${queue.branch}'`);
    return resultOf(queue, tip);
  });
}
