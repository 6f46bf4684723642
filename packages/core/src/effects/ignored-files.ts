import type { Logger } from '../log/logger.ts';
import type { Repository } from '../repository/types.ts';
import { splitNul } from '../text/decode.ts';
import type { Journal } from './journal.ts';
import { bytesOf, keyOf, onDisk } from './path-keys.ts';

/** `a` and `a/b` for `a/b/c`. */
function parentsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** Git spares untracked files, but not ignored ones. So those in the way of a checkout are copied first. */
export async function rescueIgnored(
  repository: Repository,
  { stateDirectory }: Journal,
  log: Logger,
  from: string,
  to: string,
): Promise<void> {
  const { stdout } = await repository.git(['ls-files', '-z', '--others', '--ignored', '--exclude-standard']);
  if (stdout.length === 0) return;
  const added = (await repository.diffTrees(from, to)).flatMap(({ before, after }) => (after && !before ? after : []));
  // A submodule takes a directory as it finds it.
  const files = new Set(added.filter(({ mode }) => mode !== '160000').map(({ path }) => keyOf(path)));
  const directories = new Set([...files].flatMap(parentsOf));
  const inTheWay = splitNul(stdout)
    .map(keyOf)
    .filter((key) => directories.has(key) || [key, ...parentsOf(key)].some((place) => files.has(place)));
  if (inTheWay.length === 0) return;

  const rescue = new (await import('./undo/rescue.ts')).Rescue(stateDirectory);
  for (const key of inTheWay) rescue.keep(onDisk(repository, key), bytesOf(key).toString());
  rescue.report(log);
}
