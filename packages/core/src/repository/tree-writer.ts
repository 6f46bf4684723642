import type { Git, RepositoryReader, TreeEntry } from './types.ts';

/** A directory that is being changed. Names have a character for each byte. */
type Directory = Map<string, Stored | Directory>;
type Stored = Pick<TreeEntry, 'mode' | 'id'>;

const isTree = ({ mode }: Stored): boolean => Number(mode) === 40000;
const typeOf = (entry: Stored): string => (isTree(entry) ? 'tree' : entry.mode === '160000' ? 'commit' : 'blob');

async function readDirectory(reader: RepositoryReader, revision: string): Promise<Directory> {
  const tree = await reader.readObject(`${(await reader.resolve(revision)) ?? revision}^{tree}`);
  if (!tree) throw new TypeError(`'${revision}' is not a tree`);
  const records = tree.content
    .toString('latin1')
    .matchAll(new RegExp(`(\\d+) ([^\\0]+)\\0(.{${tree.id.length / 2}})`, 'gsy'));
  return new Map(
    [...records].map(([, mode = '', name = '', id = '']) => [
      name,
      { mode, id: Buffer.from(id, 'latin1').toString('hex') },
    ]),
  );
}

/** A file that is in the way of a new path gives way. */
async function setPath(reader: RepositoryReader, top: Directory, { path, mode, id }: TreeEntry): Promise<void> {
  const parents = path.toString('latin1').split('/');
  if (parents.includes('')) throw new TypeError(`'${String(path)}' is not a path in a tree`);
  const last = parents.pop() ?? '';
  let directory = top;
  for (const name of parents) {
    let child = directory.get(name);
    if (!(child instanceof Map)) {
      const stored = child && isTree(child) ? child : undefined;
      if (!stored && !Number(mode)) return;
      child = stored ? await readDirectory(reader, stored.id) : new Map<string, Stored>();
      directory.set(name, child);
    }
    directory = child;
  }
  if (Number(mode)) directory.set(last, { mode, id });
  else directory.delete(last);
}

const subdirectories = (directory: Directory): Directory[] =>
  [...directory.values()].filter((child) => child instanceof Map);

/** One `git mktree` writes a level of directories, once the ids of the next are known. Empty ones are left out. */
async function writeLevel(runner: Git, level: readonly Directory[]): Promise<Map<Directory, string>> {
  if (level.length === 0) return new Map();
  const below = await writeLevel(runner, level.flatMap(subdirectories));
  const listings = level.flatMap((directory) => {
    const lines = [...directory].flatMap(([name, child]) => {
      const { mode, id } = child instanceof Map ? { mode: '40000', id: below.get(child) } : child;
      return id ? [`${mode} ${typeOf({ mode, id })} ${id}\t${name}\0`] : [];
    });
    return lines.length > 0 ? [{ directory, text: `${lines.join('')}\0` }] : [];
  });
  const input = Buffer.from(listings.map(({ text }) => text).join(''), 'latin1');
  const ids = (await runner.git(['mktree', '-z', '--batch', '--missing'], { input })).text.split('\n');
  return new Map(listings.map(({ directory }, index) => [directory, ids[index] ?? '']));
}

export async function writeTree(
  source: RepositoryReader & Git,
  base: string | undefined,
  entries: readonly TreeEntry[],
): Promise<string> {
  const top = base ? await readDirectory(source, base) : new Map<string, Stored>();
  for (const entry of entries) await setPath(source, top, entry);
  return (await writeLevel(source, [top])).get(top) ?? (await source.git(['mktree'], { input: '' })).text;
}
