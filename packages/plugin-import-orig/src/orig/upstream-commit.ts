import { formatTemplate, GbpError } from '@gbp-ts/core';
import { storeArchive, type StoredArchive } from '../objects/store-archive.ts';
import type { OrigContext } from './options.ts';
import type { PreparedPart } from './prepare.ts';

async function storePart(
  context: OrigContext,
  { title, entries, meter, component }: PreparedPart,
  previous: string | undefined,
): Promise<StoredArchive> {
  const stored = await storeArchive(context, { name: title, entries, meter, component, previous });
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
