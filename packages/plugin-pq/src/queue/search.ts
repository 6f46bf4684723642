import type { GbpError, Repository } from '@gbp-ts/core';
import type { Bytes } from '../bytes.ts';
import type { Applied } from '../diff/apply.ts';
import { PatchProblem } from '../diff/types.ts';
import type { Patch } from '../series/patch.ts';
import { PatchedTree } from './patched-tree.ts';
import type { StoredEntry, StoredTrees } from './stored-trees.ts';

export interface Success {
  readonly commit: string;
  /** How many commits were passed over. */
  readonly back: number;
  readonly steps: readonly { readonly patch: Patch; readonly applied: Applied }[];
}

interface Failure {
  /** What the attempt looked at. Wherever all this is the same, it fails again. */
  readonly consulted: ReadonlyMap<Bytes, StoredEntry | undefined>;
  explain(remedy: string): GbpError;
}

export async function applySeries(
  trees: StoredTrees,
  patches: readonly Patch[],
  commit: string,
): Promise<Success | Failure> {
  const tree = new PatchedTree(trees, commit);
  const steps = [];
  for (const patch of patches) {
    const applied = await patch.applyTo(tree);
    if (applied instanceof PatchProblem) {
      return { consulted: tree.consulted, explain: (remedy) => patch.explain(applied, remedy) };
    }
    steps.push({ patch, applied });
  }
  return { commit, back: 0, steps };
}

async function failsAlike(trees: StoredTrees, { consulted }: Failure, commit: string): Promise<boolean> {
  const same = [...consulted].map(async ([path, entry]) => (await trees.entry(commit, path))?.id === entry?.id);
  return (await Promise.all(same)).every(Boolean);
}

interface Search {
  readonly trees: StoredTrees;
  readonly patches: readonly Patch[];
  readonly start: string;
  /** That of `start` itself. */
  readonly failure: Failure;
  readonly limit: number;
}

/** The newest commit along the first parents to which all the patches apply. */
export async function searchHistory(repository: Repository, search: Search): Promise<Success | undefined> {
  const { trees, patches, start, limit } = search;
  const { text } = await repository.git(['rev-list', '--first-parent', `--max-count=${Math.min(limit, 1e9)}`, start]);
  let { failure } = search;
  for (const [back, commit] of text.split('\n').entries()) {
    if (await failsAlike(trees, failure, commit)) continue;
    const attempt = await applySeries(trees, patches, commit);
    if ('steps' in attempt) return { ...attempt, back };
    failure = attempt;
  }
  return undefined;
}
