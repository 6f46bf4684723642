import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../files.ts';
import type { RepositoryLocation } from '../repository/types.ts';
import { worktreesOf } from '../repository/worktrees.ts';

const readers = new Set(
  `archive blame cat-file check-attr check-ignore describe diff diff-files diff-index diff-tree for-each-ref
  fsmonitor--daemon grep log ls-files ls-remote ls-tree merge-base rev-list rev-parse shortlog show status var
  version worktree`.split(/\s+/),
);

/** What committing and checking out lock, beside the current branch. */
const workTreeLocks = [
  'index',
  'next-index-*',
  '*HEAD',
  'AUTO_MERGE',
  'MERGE_*',
  'packed-refs',
  'objects/maintenance',
  'refs/stash',
];

const fixedLocks: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(['add', 'checkout-index', 'read-tree', 'rm', 'update-index'].map((name) => [name, ['index']])),
  ...Object.fromEntries(
    ['checkout', 'commit', 'merge', 'rebase', 'reset', 'stash'].map((name) => [name, workTreeLocks]),
  ),
  branch: ['config', 'refs/heads/*'],
  config: ['config'],
  fetch: ['refs/remotes/*', 'refs/tags/*', 'packed-refs', 'shallow', 'objects/maintenance'],
  push: ['refs/remotes/*'],
  remote: ['config'],
  'symbolic-ref': ['HEAD'],
};

/** Git's arguments from the subcommand on. */
function withoutOptions(args: readonly string[]): readonly string[] {
  const start = args.findIndex((arg, index) => !arg.startsWith('-') && !/^-[cC]$/.test(args[index - 1] ?? ''));
  return start < 0 ? ['version'] : args.slice(start);
}

/**
 * The files that git may lock for these arguments, relative to its directory and with `*` for any text.
 * Nothing if it only reads.
 */
export function locksOf(
  args: readonly string[],
  input: string | Buffer = '',
  head = '',
): readonly string[] | undefined {
  const [command = '', ...rest] = withoutOptions(args);
  if (readers.has(command) || (command === 'config' && rest.some((arg) => /^--(list|get)/.test(arg)))) return undefined;
  // Other commands may be fed whole files.
  const orders = command === 'update-ref' ? String(input) : '';
  const refs = [...rest, ...orders.split(/[ \n]/)].filter((word) => /^(refs\/|HEAD$)/.test(word));
  const deletes = /^update \S+ 0+ /m.test(orders);
  const exact = [...refs, ...(refs.includes(head) ? ['HEAD'] : []), ...(deletes ? ['packed-refs'] : [])];
  const locks = command === 'update-ref' ? exact : (fixedLocks[command] ?? []);
  // Under reftable, one lock stands for all refs, and compacting takes one for each table.
  const tables = locks.some((name) => /^refs\/|HEAD$/.test(name)) ? ['reftable/*'] : [];
  return [...locks, ...tables, ...(locks === workTreeLocks ? [head] : [])];
}

export function pathsIn(directory: string, pattern = /^/, recursive = false): string[] {
  const names = attempt(() => readdirSync(directory, { recursive, encoding: 'utf8' })) ?? [];
  return names.filter((name) => pattern.test(name)).map((name) => join(directory, name));
}

/** Whether `/proc` shows a git that may be writing to the repository, or any program with one of these files open. */
export function isInUse(location: RepositoryLocation, files: readonly string[] = []): boolean {
  const places = [location.commonDir, ...worktreesOf(location).map(({ root }) => root)];
  const target = (link: string): string => attempt(() => readlinkSync(link)) ?? '';
  return pathsIn('/proc', /^\d+$/).some((process) => {
    const [program = '', ...args] = attempt(() => readFileSync(join(process, 'cmdline'), 'latin1'))?.split('\0') ?? [];
    const writes = /(^|\/)git-[^/]*$/.test(program) || (/(^|\/)git$/.test(program) && locksOf(args) !== undefined);
    if (writes && places.some((place) => `${target(join(process, 'cwd'))}/`.startsWith(`${place}/`))) return true;
    return files.length > 0 && pathsIn(join(process, 'fd')).some((descriptor) => files.includes(target(descriptor)));
  });
}
