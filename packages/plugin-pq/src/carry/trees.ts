import type { Bytes } from '../bytes.ts';
import type { PatchedTree } from '../queue/patched-tree.ts';
import { StoredTrees, type StoredEntry } from '../queue/stored-trees.ts';
import type { Patch } from '../series/patch.ts';
import { pathOf } from './baseless.ts';

/** Carrying a patch looks at each of its files many times, and asks git once. */
export class RememberedTrees extends StoredTrees {
  private readonly contents = new Map<string, Promise<Bytes>>();

  override content(entry: StoredEntry, path: string): Promise<Bytes> {
    const content = this.contents.get(entry.id) ?? super.content(entry, path);
    this.contents.set(entry.id, content);
    return content;
  }
}

/** Asks for all files at once. One that cannot be read fails again when its patch needs it. */
export async function readAhead(patches: readonly Patch[], trees: readonly PatchedTree[]): Promise<void> {
  await Promise.allSettled(
    patches.map(async ({ diffs }) =>
      Promise.all(diffs.flatMap((diff) => trees.map((tree) => tree.file(pathOf(diff))))),
    ),
  );
}
