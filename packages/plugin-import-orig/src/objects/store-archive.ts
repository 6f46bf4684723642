import { basename } from 'node:path';
import { listSome, withProgress, type Context, type TreeEntry } from '@gbp-ts/core';
import type { Meter } from '@gbp-ts/core/tarball';
import type { Entries } from '../archive/entry.ts';
import { bytesOf, Layout, shownPath } from '../archive/layout.ts';
import { findObjection } from './fsck.ts';
import { ObjectStore } from './object-store.ts';
import { applyOwnFilters } from './own-filters.ts';
import { retune, startTuning } from './tuning.ts';
import { buildTrees, listIds, storeTrees, type StoredFile } from './trees.ts';

export interface StoreRequest {
  /** What messages call the archive. */
  readonly name: string;
  readonly entries: Entries;
  /** The one that the reader of `entries` was given. */
  readonly meter?: Meter;
  /** Keeps a sole leading directory, such as `debian/`, which is otherwise taken off. */
  readonly keepLeadingDirectory?: boolean;
  /** For an additional tarball: the directory that it will have in the repository. */
  readonly component?: string | undefined;
  /** A commit that probably has many of the same files, which then need no writing. */
  readonly previous?: string | undefined;
}

export interface StoredArchive {
  readonly tree: string;
  /** Whether it holds no file. */
  readonly isEmpty: boolean;
  readonly attributeFiles: readonly TreeEntry[];
}

/** With the spellings that some file system takes for `.git`, and that git therefore rejects. */
const gitDirectory = /(?:^|[/\\])(?:\.git|git~1)[. ]*(?=[/\\:]|$)/i;

interface Contents {
  readonly files: Map<string, StoredFile>;
  /** Each `.git`, and whether it is a plain file, as in a checkout of a submodule. */
  readonly gitPaths: Map<string, boolean>;
  readonly special: string[];
}

async function readContents(entries: Entries, layout: Layout, objects: ObjectStore, contents: Contents): Promise<void> {
  let count = 0;
  for await (const entry of entries) {
    if (entry.type === 'other') {
      contents.special.push(shownPath(entry.path.toString('latin1')));
      continue;
    }
    const key = layout.add(entry);
    const git = gitDirectory.exec(key);
    if (git) {
      const path = key.slice(0, git.index + git[0].length);
      contents.gitPaths.set(path, path === key && entry.type === 'file');
    } else if (entry.type === 'file') {
      const id = await objects.add(entry.content, entry.size);
      contents.files.set(key, { mode: entry.mode & 0o100 ? '100755' : '100644', id });
    } else if (entry.type === 'symlink') {
      if (/(^|\/)\.gitmodules$/i.test(key)) throw layout.refusal(key, 'git does not allow it to be a link');
      if (entry.target.length === 0) throw layout.refusal(key, 'it is a link to nothing');
      contents.files.set(key, { mode: '120000', id: await objects.add([entry.target], entry.target.length) });
    } else if (entry.type === 'hardlink') {
      const twin = contents.files.get(layout.targetOf(entry));
      if (!twin) throw layout.refusal(key, 'it is a hard link into .git');
      contents.files.set(key, twin);
    }
    retune(contents.files.size);
    // A directory is read without waiting, and a signal is seen only when the event loop turns.
    if (++count % 1000 === 0) await new Promise(setImmediate);
  }
}

function reportOmissions(
  { log }: Context<unknown>,
  { gitPaths, special }: Contents,
  layout: Layout,
  prefix: string,
): void {
  for (const [path, isFile] of gitPaths) {
    if (isFile || path.includes('/', prefix.length)) continue;
    throw layout.refusal(path, "it would land in the repository's .git");
  }
  if (gitPaths.size > 0) log.warn(`Leaving out git's own ${listSome([...gitPaths.keys()].map(shownPath))}`);
  if (layout.hasAbsolutePaths) log.warn("The archive has absolute paths: taking their first '/' off");
  if (special.length > 0) log.warn(`Leaving out what is neither file, directory nor link: ${listSome(special)}`);
}

/** Streams an archive into git objects, with its exact bytes and modes unless the packager filters them. No ref moves. */
export async function storeArchive(context: Context<unknown>, request: StoreRequest): Promise<StoredArchive> {
  const { repository } = context;
  const layout = new Layout(request.name);
  const stored = request.previous ? await listIds(repository, request.previous) : new Set<string>();
  const blobs = new ObjectStore(context, 'blob', stored);
  const contents: Contents = { files: new Map(), gitPaths: new Map(), special: [] };
  const { files } = contents;
  startTuning();
  await withProgress(
    context.log,
    `Importing ${basename(request.name)}`,
    () => blobs.fill(() => readContents(request.entries, layout, blobs, contents)),
    () => request.meter?.measure?.() ?? { done: files.size, unit: 'files' },
  );
  const top = (request.keepLeadingDirectory ? undefined : layout.leadingDirectory) ?? '';
  const prefix = top && `${top}/`;
  reportOmissions(context, contents, layout, prefix);
  const below = request.component ? `${request.component}/` : '';
  await applyOwnFilters(context, files, (key) => below + key.slice(prefix.length));

  const trees = buildTrees(repository.objectFormat, files, top);
  const fresh = [...trees.values()].filter(({ id }) => !stored.has(id));
  const objection = await findObjection(context, fresh);
  if (objection) {
    const [path = top] = [...files, ...trees].find(([, { id }]) => id === objection.id) ?? [];
    throw layout.refusal(path || '.', `'git fsck' would reject it (${objection.reason})`);
  }
  await storeTrees(context, fresh, stored);
  const attributeFiles: TreeEntry[] = [];
  for (const [key, file] of files) {
    if (key.endsWith('.gitattributes')) attributeFiles.push({ ...file, path: bytesOf(key.slice(prefix.length)) });
  }
  return { tree: trees.get(top)?.id ?? '', isEmpty: files.size === 0, attributeFiles };
}
