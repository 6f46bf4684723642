import { firstComponent, pathInTree, topDirectory } from './manifest.ts';
import type { TreeFiles } from './trees.ts';

/** The directory of the tarball, if any, whose content the tree holds. */
function findRoot(entries: readonly string[], files: TreeFiles): string {
  const matches = new Map([['', 0]]);
  for (const name of entries) {
    for (const top of ['', firstComponent(name)]) {
      const path = pathInTree(name, top);
      if (path && files.has(path)) matches.set(top, (matches.get(top) ?? 0) + 1);
    }
  }
  return [...matches].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

/**
 * The manifest for a tarball: its entries in order, less those from which some version of tar or some clone could
 * build another base archive than ours. The delta then carries these itself.
 */
export function chooseNames(listed: readonly string[], files: TreeFiles, unreliable: ReadonlySet<string>): string[] {
  const entries = listed.map((name) => name.replace(/^(\.?\/)+/, ''));
  const root = findRoot(entries, files);
  const seen = new Set(unreliable);
  const paths = entries.flatMap((name) => {
    if (root && firstComponent(name) !== root) return [];
    const path = pathInTree(name, root);
    const type = files.get(path)?.type;
    if (!type || seen.has(path)) return [];
    seen.add(path);
    return [path && type === 'directory' ? `${path}/` : path];
  });
  // Without a root, names that happen to share a directory would have that one taken for the root.
  const prefix = root || (topDirectory(paths.filter(Boolean)) && 'tree');
  return prefix ? paths.map((path) => `${prefix}/${path}`) : paths.filter(Boolean);
}
