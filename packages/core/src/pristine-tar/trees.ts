import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import { namesIn } from '../files.ts';
import type { Repository } from '../repository/types.ts';
import { parseOrigName } from '../tarball/orig.ts';
import { splitNul } from '../text/decode.ts';
import { storedAt, type StoredTarball } from './branch.ts';

export interface TreeFile {
  /** A submodule is a directory, as `git archive` makes it. */
  readonly type: 'file' | 'symlink' | 'directory';
  readonly id: string;
}

/** By path, with a character for each byte. The root is `''`. */
export type TreeFiles = ReadonlyMap<string, TreeFile>;

/** A partial clone would fetch each file by itself as it is read. For a diff, git fetches all at once. */
async function fetchMissingFiles(repository: Repository, tree: string): Promise<void> {
  if (!namesIn(join(repository.commonDir, 'objects/pack')).some((name) => name.endsWith('.promisor'))) return;
  const listed = await repository.git(['rev-list', '--objects', '--no-object-names', '--missing=print', tree, '--']);
  if (!listed.text.includes('?')) return;
  const empty = await repository.git(['hash-object', '-t', 'tree', '--stdin'], { input: '' });
  await repository.git(['diff-tree', '-r', '--shortstat', empty.text, tree]);
}

export async function readTreeFiles(repository: Repository, tree: string): Promise<TreeFiles> {
  await fetchMissingFiles(repository, tree);
  const files = new Map<string, TreeFile>([['', { type: 'directory', id: tree }]]);
  for (const record of splitNul((await repository.git(['ls-tree', '-r', '-t', '-z', tree])).stdout)) {
    const tab = record.indexOf('\t');
    const [mode, kind, id = ''] = record.toString('latin1', 0, tab).split(' ');
    const type = kind !== 'blob' ? 'directory' : mode === '120000' ? 'symlink' : 'file';
    files.set(record.toString('latin1', tab + 1), { type, id });
  }
  return files;
}

/** What the main tarball holds: upstream's tree less the directories of the components. */
export function mainTree(repository: Repository, tree: string, components: readonly string[]): Promise<string> {
  if (components.length === 0) return Promise.resolve(tree);
  const removals = components.map((name) => ({ mode: '0', id: '', path: Buffer.from(name) }));
  return repository.writeTree(tree, removals);
}

async function readId(repository: Repository, { commit, name }: StoredTarball): Promise<string | undefined> {
  return /^[^\s\0:^~{]{1,255}$/.exec(
    (await repository.readFile(commit, `${name}.id`))?.toString('utf8', 0, 512).trim() ?? '',
  )?.[0];
}

/** No commit refers to the main tree of a package with components, so clones lack it. A tag has all its parts. */
async function remakeMainTree(repository: Repository, stored: StoredTarball, id: string): Promise<string | undefined> {
  const main = parseOrigName(stored.name);
  if (!main || main.component) return undefined;
  const components = new Map<string, string | undefined>();
  for (const other of await storedAt(repository, stored.commit)) {
    const { source, version, component } = parseOrigName(other.name) ?? {};
    const belongs = source === main.source && version === main.version;
    if (belongs && component) components.set(component, await readId(repository, other));
  }
  const [first] = components;
  if (!first) return undefined;
  for (const { target } of (await repository.refs()).reverse()) {
    if ((await repository.resolve(`${target}:${first[0]}`)) !== first[1]) continue;
    if ((await mainTree(repository, target, [...components.keys()])) === id) return id;
  }
  return undefined;
}

/** Pristine-tar looks a name up as `git show-ref` does: a branch first, else the one ref that ends in it. */
async function resolveId(repository: Repository, id: string): Promise<string | undefined> {
  if (/^[\da-f]{40,64}$/.test(id)) return repository.resolve(`${id}^{tree}`);
  const refs = (await repository.refs()).filter(({ name }) => `/${name}`.endsWith(`/${id}`));
  const ref =
    refs.find(({ name }) => name === `refs/heads/${id}`) ??
    refs.find(({ name }) => name === `refs/tags/${id}`) ??
    refs[0];
  return repository.resolve(`${ref?.id ?? id}^{tree}`);
}

/** The tree against which a tarball was stored. Its `.id` file names a tree, a commit, a tag or a ref. */
export async function storedTree(repository: Repository, stored: StoredTarball): Promise<string> {
  const id = await readId(repository, stored);
  const tree = id && ((await resolveId(repository, id)) ?? (await remakeMainTree(repository, stored, id)));
  if (tree) return tree;
  throw new GbpError(
    'pristine-tar-tree-missing',
    `Cannot restore ${stored.name}: ${id ? `the repository lacks its sources, ${id}` : 'its .id file names no object'}`,
    "Fetch the upstream branch and the tags, with their whole history, or download upstream's tarball.",
  );
}
