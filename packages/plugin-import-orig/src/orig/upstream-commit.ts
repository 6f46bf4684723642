import { formatTemplate, GbpError, type Context } from '@gbp-ts/core';
import { versionToTag } from '@gbp-ts/core/version';
import { storeArchive, type StoredArchive } from '../objects/store-archive.ts';
import type { OrigContext } from './command.ts';
import type { PreparedPart } from './prepare.ts';

/** Upstream's own commit for this version, if `--upstream-vcs-tag` is set. */
export async function findVcsCommit(
  { options, repository }: Context<{ readonly 'upstream-vcs-tag': string }>,
  version: string,
): Promise<string | undefined> {
  const format = options['upstream-vcs-tag'];
  if (!format) return undefined;
  const tag = versionToTag(format, version.replace(/[+~.](dfsg|ds|repack)[\d.]*$/, ''));
  const commit =
    (await repository.resolveCommit(tag)) ?? (await repository.resolveCommit(versionToTag(format, version)));
  if (commit) return commit;
  throw new GbpError(
    'no-vcs-tag',
    `Cannot find upstream's tag '${tag}'`,
    "Fetch the tags of upstream's repository, or pass --upstream-vcs-tag= to do without.",
  );
}

async function storePart(
  context: OrigContext,
  { title, entries }: PreparedPart,
  previous: string | undefined,
): Promise<StoredArchive> {
  const stored = await storeArchive(context, { name: title, entries, previous });
  if (!stored.isEmpty) return stored;
  const cause =
    context.options.filter.length > 0 || context.options['files-excluded'] ? ', or the filters leave none' : '';
  throw new GbpError(
    'empty-archive',
    `'${title}' is empty: it holds no file${cause}`,
    'Check that it is the right archive.',
  );
}

/** The main archive's tree, with each component's in the place of the directory of its name. */
export async function storeParts(
  context: OrigContext,
  [main, ...components]: readonly [PreparedPart, ...PreparedPart[]],
  previous: string | undefined,
): Promise<Omit<StoredArchive, 'isEmpty'>> {
  let { tree, attributeFiles } = await storePart(context, main, previous);
  for (const part of components) {
    const stored = await storePart(context, part, previous);
    tree = await context.repository.writeTree(tree, [
      { mode: '040000', id: stored.tree, path: Buffer.from(part.component ?? '') },
    ]);
    attributeFiles = attributeFiles.concat(stored.attributeFiles);
  }
  return { tree, attributeFiles };
}

export function importMessage({ options }: OrigContext, version: string): string {
  return formatTemplate(options['import-msg'], { version });
}
