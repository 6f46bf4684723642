import { join } from 'node:path';
import type { Context } from '../plugin/types.ts';
import type { Environment } from '../process/types.ts';
import { ArchiveLimits } from '../tarball/limits.ts';
import { readTar } from '../tarball/read.ts';
import { pathInTree } from './manifest.ts';
import type { TreeFiles } from './trees.ts';

/** The environment for a git that sees our objects, but none of our refs, attributes or settings, like a new clone. */
export async function plainClone({ repository, effects }: Context<unknown>): Promise<Environment> {
  const directory = effects.temporaryDirectory();
  const env = {
    GIT_DIR: join(directory, 'plain.git'),
    GIT_WORK_TREE: undefined,
    GIT_OBJECT_DIRECTORY: repository.objectDirectory,
    // For a dry run, which keeps its new objects apart.
    GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(join(repository.commonDir, 'objects')),
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_ATTR_NOSYSTEM: '1',
    XDG_CONFIG_HOME: directory,
  };
  await repository.git(['init', '-q', '--bare', '--template=', `--object-format=${repository.objectFormat}`], { env });
  return env;
}

/** The text of all the tree's `.gitattributes`. */
async function readAttributes({ repository }: Context<unknown>, files: TreeFiles): Promise<string> {
  const lists = [...files].filter(([path]) => path === '.gitattributes' || path.endsWith('/.gitattributes'));
  const objects = await Promise.all(lists.map(([, { id }]) => repository.readObject(id)));
  return objects.map((object) => String(object?.content)).join('\n');
}

/** The paths that the tree's `.gitattributes` make `git archive` change or leave out. */
async function convertedPaths(context: Context<unknown>, tree: string, files: TreeFiles): Promise<Set<string>> {
  const converted = new Set([...files].flatMap(([path, { type }]) => (type === 'directory' ? [] : [path])));
  const env = await plainClone(context);
  const archive = context.repository.startGit(['archive', '--format=tar', tree], { env, stdin: 'ignore' });
  const read = async (): Promise<void> => {
    for await (const entry of readTar(archive.stdout, tree, new ArchiveLimits(context.env, tree))) {
      const path = pathInTree(entry.path.toString('latin1'), '');
      const { createHash } = process.getBuiltinModule('node:crypto');
      const hash = createHash(context.repository.objectFormat).update(`blob ${entry.size}\0`);
      for await (const piece of entry.content) hash.update(piece);
      if (entry.type === 'symlink' || hash.digest('hex') === files.get(path)?.id) converted.delete(path);
    }
  };
  await Promise.all([read(), archive.done]);
  return converted;
}

/** The paths that go through a filter such as git-lfs in this repository. */
async function filteredPaths({ repository }: Context<unknown>, files: TreeFiles): Promise<string[]> {
  const input = Buffer.from(
    [...files].map(([path, { type }]) => (type === 'file' ? `${path}\0` : '')).join(''),
    'latin1',
  );
  const { stdout } = await repository.git(['check-attr', '-z', '--stdin', 'filter'], { input });
  const records = [...stdout.toString('latin1').matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
  return records.flatMap(([, path = '', name = '']) => (/^(unspecified|(un)?set)$/.test(name) ? [] : [path]));
}

/** The pointers to git-lfs, whose rules may arrive with this very tree. */
async function pointerPaths({ repository }: Context<unknown>, tree: string): Promise<string[]> {
  const { stdout } = await repository.git(['ls-tree', '-r', '-l', '-z', tree]);
  const ofPointerSize = stdout.toString('latin1').matchAll(/(?:^|\0)100\d+ blob (\w+) +1\d\d\t([^\0]*)/g);
  const paths: string[] = [];
  for (const [, id = '', path = ''] of ofPointerSize) {
    if (String((await repository.readObject(id))?.content).startsWith('version https://git-lfs.')) paths.push(path);
  }
  return paths;
}

/**
 * Debian's pristine-tar reads the tree through `git archive`, so what it sees of these paths depends on whether a clone
 * has defused its attributes, and on which filters it has.
 */
export async function unreliablePaths(context: Context<unknown>, tree: string, files: TreeFiles): Promise<Set<string>> {
  const attributes = await readAttributes(context, files);
  const groups = await Promise.all([
    /export-ignore|eol=crlf|\bident\b|tree-encoding/.test(attributes) ? convertedPaths(context, tree, files) : [],
    attributes.includes('filter=') ? pointerPaths(context, tree) : [],
    filteredPaths(context, files),
  ]);
  return new Set(groups.flatMap((group) => [...group]));
}
