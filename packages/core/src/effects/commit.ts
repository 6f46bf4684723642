import { isAbsolute, join, relative, resolve } from 'node:path';
import { GbpError } from '../errors.ts';
import { lstatIfPresent } from '../files.ts';
import { exitFailure } from '../process/failure.ts';
import {
  formatIndex,
  keyOf,
  nameOf,
  parseIndex,
  readIndex,
  writeIndex,
  type States,
} from '../repository/path-states.ts';
import type { Repository } from '../repository/types.ts';
import { listSome } from '../text/format.ts';
import { isWithin, realPlace } from './confine.ts';
import type { Changing } from './git-changes.ts';
import type { CommitRequest, IndexEntry } from './types.ts';

export const pathspecs = (paths: readonly string[], except: readonly string[] = []): string[] => [
  '--',
  ...paths.map((path) => `:(literal)${path}`),
  ...except.map((path) => `:(literal,exclude)${path}`),
];

/** The request with its paths relative to the root. */
export function fromRoot({ root }: Repository, request: CommitRequest): Required<CommitRequest> {
  const inTree = (path: string): string => {
    const place = isAbsolute(path) && !isWithin(path, root) ? realPlace(path) : resolve(root, path);
    if (isWithin(place, root)) return relative(root, place) || '.';
    throw new GbpError('commit-outside-tree', `Cannot commit ${path}: it is not in ${root}`, 'Give a path in there.');
  };
  return { ...request, paths: request.paths.map(inTree), except: request.except?.map(inTree) ?? [] };
}

export function nothingToCommit(paths: readonly string[], exists = true): GbpError {
  return new GbpError(
    'nothing-to-commit',
    `There is nothing to commit: ${exists ? 'no change in' : 'no such file as'} ${listSome(paths)}`,
    exists ? 'Change it first, or leave the commit out.' : 'Give the path in full, or from the top of the work tree.',
  );
}

/** Git would fail on a path that is neither on disk, nor staged, nor in HEAD. */
export async function requireKnown(repository: Repository, paths: readonly string[]): Promise<void> {
  for (const path of paths.filter((name) => !lstatIfPresent(join(repository.root, name)))) {
    const isKnown = (await repository.resolve(`HEAD:${path}`)) ?? (await repository.resolve(`:0:${path}`));
    if (!isKnown) throw nothingToCommit([path], false);
  }
}

async function looseBlobs(repository: Repository, states: States, commits: readonly string[]): Promise<string[]> {
  const ids = [...states].map(async ([key, state]) => {
    const committed = await Promise.all(commits.map((commit) => repository.resolve(`${commit}:${nameOf(key)}`)));
    return (state.match(/[\da-f]{40,}/g) ?? []).filter((id) => !committed.includes(id));
  });
  return (await Promise.all(ids)).flat();
}

export async function stage({ repository, journal }: Changing, wanted: readonly IndexEntry[]): Promise<void> {
  const states = parseIndex(
    wanted.map(({ mode, id, stage: side = 0, path }) => `${mode} ${id} ${side}\t${keyOf(path)}\0`).join(''),
  );
  const index = await readIndex(repository);
  const before: States = new Map([...states.keys()].map((key) => [key, index.get(key) ?? '']));
  const [entries, after] = [formatIndex(repository, before), formatIndex(repository, states)];
  const loose = await looseBlobs(repository, before, ['HEAD', journal.read().head ?? 'HEAD']);
  journal.append({ kind: 'index', root: repository.root, paths: [], entries, after, loose, time: journal.now() });
  await writeIndex(repository, states);
}

export async function commit({ repository, journal }: Changing, request: CommitRequest): Promise<void> {
  const { root } = repository;
  const { paths, except, message } = fromRoot(repository, request);
  const [branch, from, { stdout }] = await Promise.all([
    repository.currentBranch(),
    repository.resolve('HEAD'),
    repository.git(['ls-files', '--stage', '-z', ...pathspecs(paths)]),
    requireKnown(repository, paths),
  ]);
  const entries = keyOf(stdout);
  const staged = parseIndex(entries);
  const [ref, subject = ''] = [branch ? `refs/heads/${branch}` : 'HEAD', message.trim().split('\n', 1)[0]];
  // The new id is known only afterwards.
  journal.append(
    { kind: 'index', root, paths, entries, loose: await looseBlobs(repository, staged, ['HEAD']), time: journal.now() },
    { kind: 'refs', root, updates: [{ ref, from, to: from }], subject },
  );
  // A removal that is staged already would match nothing.
  const present = paths.filter(
    (path) => lstatIfPresent(join(root, path)) ?? [...staged.keys()].some((key) => isWithin(nameOf(key), path)),
  );
  const add = (): Promise<unknown> => repository.git(['add', '--all', '--force', ...pathspecs(present, except)]);
  // Git stages a tracked file by itself.
  const isTracked = (path: string): boolean =>
    staged.has(keyOf(Buffer.from(path))) && !lstatIfPresent(join(root, path))?.isDirectory();
  if (!present.every(isTracked)) await add();
  // The message is in UTF-8, whatever the user's are.
  const encoding = Buffer.byteLength(message) > message.length ? ['-c', 'i18n.commitEncoding=UTF-8'] : [];
  const args = [...encoding, 'commit', '--quiet', '--file=-', '--only', ...pathspecs(paths, except)];
  const result = await repository.git(args, { input: message, asUser: true, check: false });
  if (result.exitCode !== 0) {
    if (present.length > 0) await add();
    const changed = await repository.git(['diff', '--cached', '--name-only', ...pathspecs(paths, except)]);
    throw changed.text || result.exitCode > 1
      ? exitFailure(`git commit ${paths.join(' ')}`, result)
      : nothingToCommit(paths);
  }
  const to = await repository.resolve('HEAD');
  journal.append(
    { kind: 'refs', root, updates: [{ ref, from, to }], fresh: to ? [to] : [], subject },
    { kind: 'done' },
  );
}
