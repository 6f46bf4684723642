import { findProgram, type Context } from '@gbp-ts/core';
import { findNeeds, type Need } from './needs.ts';

export interface Dependencies {
  readonly depends: readonly string[];
  readonly recommends: readonly string[];
  /** The modules and programs that no installed package has. */
  readonly unknown: readonly string[];
}

/** Debian's own tools choose these among several packages, at least one of which is always there. */
const alternatives = new Set(['awk', 'editor', 'pager', 'which']);

async function query(context: Context<unknown>, args: readonly string[]): Promise<string[]> {
  if (!findProgram('dpkg-query', context.env)) return [];
  return (await context.run('dpkg-query', args, { check: false, env: { LC_ALL: 'C' } })).text.split('\n');
}

/** Asks dpkg which installed packages hold what the script uses. */
export async function findDependencies(context: Context<unknown>, script: string): Promise<Dependencies> {
  const needs = findNeeds(script)
    .filter(({ name }) => !alternatives.has(name))
    .slice(0, 200);
  if (needs.length === 0) return { depends: [], recommends: [], unknown: [] };
  const [found, installed] = await Promise.all([
    query(context, ['--search', ...needs.flatMap(({ files, bundled }) => [...files, ...bundled])]),
    query(context, ['--show', '--showformat=${Essential} ${Package}\n']),
  ]);
  const owners = found.flatMap((line) => {
    const [, name, path] = /^([a-z\d][a-z\d.+-]+)(?::\w+)?(?:, \S+)*: (\/.*)$/.exec(line) ?? [];
    return name && path ? [{ name, path }] : [];
  });
  const ownerOf = (patterns: readonly string[]): string | undefined => {
    const pattern = new RegExp(`^(${patterns.join('|').replace(/[.+]/g, '\\$&').replaceAll('*', '[^/]*')})$`);
    return owners.find(({ path }) => pattern.test(path))?.name;
  };
  const separate = needs.filter(({ bundled }) => !ownerOf(bundled));
  const packagesOf = (some: readonly Need[]): string[] =>
    [...new Set(some.flatMap(({ files }) => ownerOf(files) ?? []))]
      .filter((name) => !installed.includes(`yes ${name}`))
      .sort();
  const depends = packagesOf(separate.filter(({ isOptional }) => !isOptional));
  return {
    depends,
    recommends: packagesOf(separate).filter((name) => !depends.includes(name)),
    unknown: separate.filter(({ files }) => !ownerOf(files)).map(({ name }) => name),
  };
}
