import { basename } from 'node:path';
import { listSome, type Context, type TreeEntry } from '@gbp-ts/core';
import type { Entries } from '../archive/entries.ts';
import { bytesOf, Layout, shownPath } from '../archive/layout.ts';
import { ObjectStore } from './object-store.ts';
import { endTuning, retune, startTuning } from './tuning.ts';
import { addTrees, listIds, type StoredFile } from './trees.ts';

export interface StoreRequest {
  /** What messages call the archive. */
  readonly name: string;
  readonly entries: Entries;
  /** Keeps a sole leading directory, such as `debian/`, which is otherwise taken off. */
  readonly keepLeadingDirectory?: boolean;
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

async function readContents(
  { log }: Context<unknown>,
  request: StoreRequest,
  layout: Layout,
  objects: ObjectStore,
): Promise<Contents> {
  const contents: Contents = { files: new Map(), gitPaths: new Map(), special: [] };
  const title = `Importing ${basename(request.name)}`;
  for await (const entry of request.entries) {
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
      const id = await objects.addBlob(entry.content, entry.size);
      contents.files.set(key, { mode: entry.mode & 0o100 ? '100755' : '100644', id });
    } else if (entry.type === 'symlink') {
      if (/(^|\/)\.gitmodules$/i.test(key)) throw layout.refusal(key, 'git does not allow it to be a link');
      if (entry.target.length === 0) throw layout.refusal(key, 'it is a link to nothing');
      contents.files.set(key, { mode: '120000', id: await objects.addBlob([entry.target], entry.target.length) });
    } else if (entry.type === 'hardlink') {
      const twin = contents.files.get(layout.targetOf(entry));
      if (!twin) throw layout.refusal(key, 'it is a hard link into .git');
      contents.files.set(key, twin);
    }
    retune(contents.files.size);
    log.progress(`${title}: ${contents.files.size} files`);
  }
  return contents;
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
  if (special.length > 0) log.warn(`Leaving out what is neither file, directory nor link: ${listSome(special)}`);
}

/** Streams an archive into git objects, with its exact bytes and modes. No ref moves. */
export async function storeArchive(context: Context<unknown>, request: StoreRequest): Promise<StoredArchive> {
  const { repository } = context;
  const layout = new Layout(request.name);
  const objects = new ObjectStore(context, request.previous ? await listIds(repository, request.previous) : new Set());
  startTuning();
  try {
    const contents = await readContents(context, request, layout, objects);
    const top = (request.keepLeadingDirectory ? undefined : layout.leadingDirectory) ?? '';
    const prefix = top && `${top}/`;
    reportOmissions(context, contents, layout, prefix);
    const { files } = contents;
    const tree = addTrees(objects, files, top);
    await objects.finish();
    const attributeFiles: TreeEntry[] = [];
    for (const [key, file] of files) {
      if (key.endsWith('.gitattributes')) attributeFiles.push({ ...file, path: bytesOf(key.slice(prefix.length)) });
    }
    return { tree, isEmpty: files.size === 0, attributeFiles };
  } finally {
    context.log.progress('');
    objects.close();
    endTuning();
  }
}
