import { toText, type Bytes } from '../bytes.ts';
import { PatchedTree } from '../queue/patched-tree.ts';
import type { StoredTrees } from '../queue/stored-trees.ts';
import { mergeAll, type Merge } from './merge.ts';
import type { Step } from './steps.ts';
import type { CarryRequest } from './types.ts';
import type { Workbench } from './workbench.ts';

const mostCommits = 300;

export const changesNothing = (merge: Merge | undefined): boolean =>
  merge?.changes.size === 0 && merge.conflicts.size === 0;

/** Upstream's own commits between the two versions. */
export class History {
  private range: ReturnType<NonNullable<CarryRequest['history']>> | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly trees: StoredTrees,
    private readonly find: CarryRequest['history'],
  ) {}

  /**
   * The commit that brought upstream all that a patch does to a file, unless a later one took any of it back.
   * @param id That of the file in the new sources, which the history must end in.
   */
  async commitThatTook(step: Step, path: Bytes, id: string | undefined): Promise<string | undefined> {
    const range = await (this.range ??= this.find?.());
    if (!range || (await this.trees.entry(range.include, path))?.id !== id) return undefined;
    const commits = await this.touching(path, [range.include, ...range.exclude.map((commit) => `^${commit}`)]);
    // A lone commit, such as an import, is the very change that conflicts.
    if (commits.length < 2) return undefined;
    const theirs = new Map([[path, step.open.get(path)]]);
    const mergeInto = (trees: readonly string[]): Promise<Merge[]> =>
      mergeAll(
        this.bench,
        step.before,
        trees.map((tree) => ({ ours: new PatchedTree(this.trees, tree), theirs })),
      );

    const merges = await mergeInto(commits.map(({ tree }) => tree));
    const newest = merges.findIndex(({ conflicts }) => conflicts.size === 0);
    if (!changesNothing(merges[newest])) return undefined;
    const having = commits.filter((_, index) => changesNothing(merges[index]));
    const { text } = await this.bench.git(['rev-parse', ...having.map(({ commit }) => `${commit}^^{tree}`)]);
    // A side branch that never had what the patch removes does not count: some commit must make the change.
    const parents = await mergeInto(text.split('\n'));
    return having.find((_, index) => !changesNothing(parents[index]))?.commit;
  }

  /** The newest first. */
  private async touching(path: Bytes, revisions: readonly string[]): Promise<{ commit: string; tree: string }[]> {
    const options = ['--topo-order', '--min-parents=1', `--max-count=${mostCommits}`, '--format=%H %T'];
    const { text } = await this.bench.git(['log', ...options, ...revisions, '--', `:(literal)${toText(path)}`]);
    return [...text.matchAll(/^(\w+) (\w+)$/gm)].map(([, commit = '', tree = '']) => ({ commit, tree }));
  }
}
