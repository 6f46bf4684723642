import { GbpError, listSome, parseList, type Repository, type TreeChange } from '@gbp-ts/core';
import type { TarballToStore } from '@gbp-ts/core/pristine-tar';
import { readEntries } from '../archive/entries.ts';
import { tarFilter } from '../archive/filters.ts';
import { storeArchive } from '../objects/store-archive.ts';
import type { PristineContext } from './options.ts';

/** gbp imported files with the line ends that `.gitattributes` asked for. */
async function differInText(repository: Repository, changes: readonly TreeChange[]): Promise<TreeChange[]> {
  const textOf = async (id = ''): Promise<string | undefined> =>
    (await repository.readObject(id))?.content.toString('latin1').replaceAll('\r\n', '\n');
  const differing: TreeChange[] = [];
  for (const change of changes) {
    const [before, after] = [change.before?.id, change.after?.id];
    if (before !== after && (differing.length > 0 || (await textOf(before)) !== (await textOf(after)))) {
      differing.push(change);
    }
  }
  return differing;
}

/** Those that neither an import's filters nor an export from upstream's git explain. */
async function describeDifferences(
  { repository, config }: PristineContext,
  reference: string,
  tree: string,
  components: readonly string[],
): Promise<{ differences: string[]; isOther: boolean }> {
  const changes = (await repository.diffTrees(reference, tree)).filter(
    ({ path }) => !components.some((component) => String(path).startsWith(`${component}/`)),
  );
  const filters = (parseList(config.get('import-orig', 'filter')?.value ?? '') ?? []).map(tarFilter);
  const exportsLess = String(await repository.readFile(reference, '.gitattributes')).includes('export-ignore');
  const isFiltered = (path: Buffer): boolean => filters.some((filter) => filter(`top/${String(path)}`));
  const isUnpublished = (path: Buffer): boolean => exportsLess || /^debian\/|(^|\/)\./.test(String(path));
  const groups = {
    changed: await differInText(
      repository,
      changes.filter(({ before, after }) => before && after),
    ),
    'only in the tarball': changes.filter(({ before, path }) => !before && !isFiltered(path)),
    'only in the tag': changes.filter(({ after, path }) => !after && !isUnpublished(path)),
  };
  const differences = Object.entries(groups)
    .filter(([, group]) => group.length > 0)
    .map(([label, group]) => `${label}: ${listSome(group.map(({ path }) => path))}`);
  const isDisjoint = async (): Promise<boolean> =>
    (await repository.listTree(tree)).length === changes.filter(({ before }) => !before).length;
  return { differences, isOther: groups.changed.length > 0 || (differences.length > 0 && (await isDisjoint())) };
}

/** Refuses a tarball whose content is not that of the tag. Files more or less, as `make dist` has them, get a warning. */
export async function requireContentOf(
  context: PristineContext,
  tag: string,
  { path, name, component }: TarballToStore,
): Promise<void> {
  const reference = await context.repository.resolve(`refs/tags/${tag}:${component ?? ''}`);
  // Storing explains a missing component.
  if (!reference) return;
  const { tree } = await storeArchive(context, {
    name: path,
    entries: readEntries(context, path),
    component,
    previous: reference,
  });
  const { differences, isOther } = await describeDifferences(
    context,
    reference,
    tree,
    component ? [] : context.options.component,
  );
  if (differences.length === 0) return;
  const message = `The content of '${name}' differs from that of '${tag}' (${differences.join('; ')})`;
  if (!isOther) {
    context.log.warn(message);
    return;
  }
  throw new GbpError(
    'tarball-differs-from-tag',
    message,
    "Check that it is this version's tarball, and name any components with --component. To store it as it is, pass --allow-differences.",
  );
}
