import type { RepositoryReader, TreeEntry } from '../repository/types.ts';

const emptyBlobs = [
  'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391',
  '473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813',
];

const converting = /^(text|crlf|eol|ident|filter|working-tree-encoding|export-subst|export-ignore)(=|$)/;

/** The `.gitattributes` that are not empty, among files as `repository.listTree` gives them. */
export function attributeFiles(files: readonly TreeEntry[]): TreeEntry[] {
  return files.filter(
    ({ id, path }) => /(^|\/)\.gitattributes$/.test(path.toString('latin1')) && !emptyBlobs.includes(id),
  );
}

/** Whether these files, as `repository.listTree` gives them, include a `.gitattributes` that is not empty. */
export function shipsAttributes(files: readonly TreeEntry[]): boolean {
  return attributeFiles(files).length > 0;
}

export interface Conversions {
  /** Whether an attribute is set that changes a file on checkout, commit or export. */
  readonly any: boolean;
  /** Whether `filter` is one of them. */
  readonly filter: boolean;
}

/** What the `.gitattributes` among these files ask for. A macro counts where it is defined. */
export async function readConversions(repository: RepositoryReader, files: readonly TreeEntry[]): Promise<Conversions> {
  const objects = await Promise.all(attributeFiles(files).map(({ id }) => repository.readObject(id)));
  const attributes = objects
    .flatMap((object) => object?.content.toString('latin1').split('\n') ?? [])
    .flatMap((line) => (/^\s*#/.test(line) ? [] : line.trim().split(/\s+/).slice(1)));
  return {
    any: attributes.some((attribute) => converting.test(attribute)),
    filter: attributes.some((attribute) => attribute.startsWith('filter=')),
  };
}
