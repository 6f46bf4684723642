import { join } from 'node:path';
import { readIfPresent } from '../files.ts';
import type { Context } from '../plugin/types.ts';
import type { Repository } from '../repository/types.ts';

// gbp, dgit and git-deborig look for this macro and these lines, so each accepts what another wrote.
const macroName = '[attr]dgit-defuse-attrs';
const macro = `${macroName} -text -eol -crlf -ident -filter -working-tree-encoding`;
const rules = ['* dgit-defuse-attrs', '* -export-subst', '* -export-ignore'];
const heading = "# gbp: keep files byte for byte, whatever the tree's .gitattributes say";

/** Where filters such as git-lfs go on working: everywhere, or under `debian/` alone. */
export type KeptFilters = 'all' | 'debian';

// With the macro unset for a path, git goes on to the tree's attributes for what the rest of the line leaves open.
const allButFilter = '-dgit-defuse-attrs -text -eol -crlf -ident -working-tree-encoding';
const exemptions: Readonly<Record<KeptFilters, string>> = {
  all: `* ${allButFilter}`,
  debian: `/debian/** ${allButFilter}`,
};

const attributesPath = ({ commonDir }: Repository): string => join(commonDir, 'info', 'attributes');
const normalize = (line: string): string => line.trim().split(/\s+/).join(' ');

function readLines(repository: Repository): string[] {
  const text = readIfPresent(attributesPath(repository))?.toString('latin1') ?? '';
  return text ? text.replace(/\n$/, '').split('\n') : [];
}

export function areAttributesDefused(repository: Repository): boolean {
  const lines = readLines(repository).map(normalize);
  return (
    lines.findLast((line) => line.startsWith(`${macroName} `)) === macro && rules.every((rule) => lines.includes(rule))
  );
}

/** Where the overrides leave filters on. Nothing if there are none, or if they turn every filter off. */
export function keptFilters(repository: Repository): KeptFilters | undefined {
  const lines = readLines(repository).map(normalize);
  return (['all', 'debian'] as const).find((scope) => lines.includes(exemptions[scope]));
}

/**
 * Overrides, in `.git/info/attributes`, every attribute that changes a file on checkout, commit or export, except for
 * the packager's filters. Files that are checked out already stay as they are. Returns whether there was anything to do.
 * @param filters `all` if upstream sets no filter.
 */
export async function defuseAttributes(
  { repository, effects }: Pick<Context, 'repository' | 'effects'>,
  filters: KeptFilters = 'debian',
): Promise<boolean> {
  if (areAttributesDefused(repository) && (filters === 'all' || keptFilters(repository) !== 'all')) return false;
  const ours = [heading, macro, ...rules, ...Object.values(exemptions)];
  const theirs = readLines(repository)
    .filter((line) => !ours.includes(normalize(line)))
    .map((line) => (normalize(line).startsWith(`${macroName} `) ? `# Superseded below: ${line}` : line));
  // The last line wins, and a filter that this file sets is the user's own.
  const setsFilter = (line: string): boolean => /^[^#].*\sfilter=/.test(line);
  const block = [heading, macro, ...rules, exemptions[filters]];
  const lines = [...theirs.filter((line) => !setsFilter(line)), ...block, ...theirs.filter(setsFilter)];
  await effects.writeFile(attributesPath(repository), Buffer.from(`${lines.join('\n')}\n`, 'latin1'));
  return true;
}
