import type { Repository, TreeEntry } from '@gbp-ts/core';
import { toBuffer, type Bytes } from '../bytes.ts';
import type { Changes, FileState, PatchedTree } from '../queue/patched-tree.ts';
import { data, looseImport } from '../queue/write.ts';
import type { Merge } from './merge.ts';
import type { CarryStop } from './types.ts';

async function writeBlobs(repository: Repository, contents: readonly Bytes[]): Promise<Map<Bytes, string>> {
  const stream = contents.map((content) => toBuffer(`blob\nmark :1\n${data(content)}get-mark :1\n`));
  const ids = (await repository.git(looseImport, { input: Buffer.concat(stream) })).text.split('\n');
  return new Map(contents.map((content, index) => [content, ids[index] ?? '']));
}

/** Writes the objects that a work tree needs to show a conflict. */
export async function prepareStop(repository: Repository, tree: PatchedTree, merge: Merge): Promise<CarryStop> {
  const states = [...tree.changes.values(), ...merge.changes.values(), ...[...merge.conflicts.values()].flat()];
  const ids = await writeBlobs(repository, [...new Set(states.flatMap((state) => state?.content ?? []))]);
  const entryOf = (path: Bytes, { mode, content }: FileState = { mode: '0', content: '' }): TreeEntry => ({
    path: toBuffer(path),
    mode,
    id: mode === '160000' ? content : (ids.get(content) ?? ''),
  });
  const write = (base: string, changes: Changes): Promise<string> => {
    const entries = [...changes].map(([path, state]) => entryOf(path, state));
    // Removals go first, so that a file can take the place of a directory.
    return repository.writeTree(
      base,
      entries.toSorted((a, b) => Number(a.mode) - Number(b.mode)),
    );
  };
  const before = await write(tree.commit, tree.changes);
  const stages = [...merge.conflicts].flatMap(([path, versions]) =>
    versions.map((version) => ({ ...entryOf(path, version), stage: version.stage })),
  );
  return { before, marked: await write(before, merge.changes), stages };
}
