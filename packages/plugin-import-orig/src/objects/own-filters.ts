import { createWriteStream, lstatSync, mkdirSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { quoteGitPath, type Context, type Repository } from '@gbp-ts/core';
import { readConversions } from '@gbp-ts/core/gitattributes';
import { bytesOf, parentOf } from '../archive/layout.ts';
import { emptyWorkTree, type WorkTree } from '../empty-work-tree.ts';
import type { StoredFile } from './trees.ts';

/** Its path in the repository is a Latin-1 string. */
interface PlacedFile extends StoredFile {
  readonly path: string;
}

const onDisk = ({ cwd }: WorkTree, path: string): Buffer => Buffer.concat([Buffer.from(`${cwd}/`), bytesOf(path)]);

async function withFilter<File extends PlacedFile>(
  repository: Repository,
  place: WorkTree,
  files: File[],
): Promise<File[]> {
  const input = bytesOf(files.map(({ path }) => `${path}\0`).join(''));
  const { stdout } = await repository.git(['check-attr', '-z', '--stdin', 'filter'], { ...place, input });
  // Each path is answered with itself, the attribute and its value.
  const fields = stdout.toString('latin1').split('\0');
  return files.filter(
    ({ mode }, index) => mode.startsWith('100') && !/^(unspecified|(un)?set)$/.test(fields[3 * index + 2] ?? ''),
  );
}

async function hashFiles(
  repository: Repository,
  place: WorkTree,
  files: PlacedFile[],
  flag: string,
): Promise<string[]> {
  const input = files.map(({ path }) => `${quoteGitPath(bytesOf(path))}\n`).join('');
  return (await repository.git(['hash-object', flag, '--stdin-paths'], { ...place, input })).text.split('\n');
}

/** Whether a filter has changed a checked-out file outside `debian/`. Then the packager relies on filters there. */
export async function reliesOnFilters(repository: Repository): Promise<boolean> {
  if (repository.bare || !(await repository.resolve('HEAD'))) return false;
  const place = { cwd: repository.root };
  const outside = (await repository.listTree('HEAD'))
    .map((entry) => ({ ...entry, path: entry.path.toString('latin1') }))
    .filter(({ path }) => !path.startsWith('debian/'));
  const files = (await withFilter(repository, place, outside)).filter(({ path }) =>
    lstatSync(onDisk(place, path), { throwIfNoEntry: false })?.isFile(),
  );
  const ids = await hashFiles(repository, place, files, '--no-filters');
  return files.some(({ id }, index) => id !== ids[index]);
}

async function writeOut(repository: Repository, place: WorkTree, files: PlacedFile[]): Promise<void> {
  for (const { path, id } of files) {
    mkdirSync(onDisk(place, parentOf(path)), { recursive: true });
    const blob = repository.startGit(['cat-file', 'blob', id], { stdin: 'ignore' });
    await Promise.all([pipeline(blob.stdout, createWriteStream(onDisk(place, path))), blob.done]);
  }
}

/**
 * Stores again, as `git add` would, the files for which a filter such as git-lfs stays on after the import. Git would
 * call such a file edited for good if it were committed unfiltered.
 * @param pathOf Where a file will be in the repository.
 */
export async function applyOwnFilters(
  context: Context<unknown>,
  files: Map<string, StoredFile>,
  pathOf: (key: string) => string,
): Promise<void> {
  const { repository } = context;
  // There git reads only `info/attributes` and the user's attributes file.
  const place = emptyWorkTree(context);
  const placed = [...files].map(([key, { mode, id }]) => ({ key, mode, id, path: pathOf(key) }));
  const lists = placed.filter(({ path, mode }) => path.endsWith('.gitattributes') && mode.startsWith('100'));
  const shipped = await readConversions(
    repository,
    lists.map((file) => ({ ...file, path: bytesOf(file.path) })),
  );
  if (shipped.filter && (await reliesOnFilters(repository))) await writeOut(repository, place, lists);

  const chosen = await withFilter(repository, place, placed);
  if (chosen.length === 0) return;
  await writeOut(repository, place, chosen);
  const ids = await hashFiles(repository, place, chosen, '-w');
  chosen.forEach(({ key, mode }, index) => files.set(key, { mode, id: ids[index] ?? '' }));
}
