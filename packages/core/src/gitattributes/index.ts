import { join } from 'node:path';
import { readIfPresent } from '../files.ts';
import type { Context } from '../plugin/types.ts';
import type { Repository, TreeEntry } from '../repository/types.ts';

// gbp, dgit and git-deborig look for this macro and these lines, so each accepts what another wrote.
const macroName = '[attr]dgit-defuse-attrs';
const macro = `${macroName} -text -eol -crlf -ident -filter -working-tree-encoding`;
const rules = ['* dgit-defuse-attrs', '* -export-subst', '* -export-ignore'];

const emptyBlobs = [
  'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391',
  '473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813',
];

const attributesPath = ({ commonDir }: Repository): string => join(commonDir, 'info', 'attributes');
const normalize = (line: string): string => line.trim().split(/\s+/).join(' ');

function readLines(repository: Repository): string[] {
  const text = readIfPresent(attributesPath(repository))?.toString('latin1') ?? '';
  return text ? text.replace(/\n$/, '').split('\n') : [];
}

/** Whether these files, as `repository.listTree` gives them, include a `.gitattributes` that is not empty. */
export function shipsAttributes(files: readonly TreeEntry[]): boolean {
  return files.some(
    ({ id, path }) => /(^|\/)\.gitattributes$/.test(path.toString('latin1')) && !emptyBlobs.includes(id),
  );
}

export function areAttributesDefused(repository: Repository): boolean {
  const lines = readLines(repository).map(normalize);
  return (
    lines.findLast((line) => line.startsWith(`${macroName} `)) === macro && rules.every((rule) => lines.includes(rule))
  );
}

/**
 * Overrides, in `.git/info/attributes`, every attribute that changes a file on checkout, commit or export.
 * Files that are checked out already stay as they are. Returns whether there was anything to do.
 */
export async function defuseAttributes({
  repository,
  effects,
}: Pick<Context, 'repository' | 'effects'>): Promise<boolean> {
  if (areAttributesDefused(repository)) return false;
  const kept = readLines(repository)
    .filter((line) => ![macro, ...rules].includes(normalize(line)))
    .map((line) => (normalize(line).startsWith(`${macroName} `) ? `# Superseded below: ${line}` : line));
  const lines = [...kept, "# gbp: keep files byte for byte, whatever the tree's .gitattributes say", macro, ...rules];
  await effects.writeFile(attributesPath(repository), Buffer.from(`${lines.join('\n')}\n`, 'latin1'));
  return true;
}
