import type { Ref, RepositoryReader } from './types.ts';

/** The branch to read under a short name: the local one, else origin's, else that on which all remotes agree. */
export async function readableBranch(repository: RepositoryReader, name: string): Promise<Ref | undefined> {
  const local = `refs/heads/${name}`;
  const id = await repository.resolve(local);
  if (id) return { name: local, id, target: id };
  const refs = await repository.refs('refs/remotes');
  const namesakes = refs.filter((ref) => ref.name.replace(/^refs\/remotes\/[^/]+\//, '') === name);
  const agree = namesakes.every((ref) => ref.id === namesakes[0]?.id);
  return namesakes.find((ref) => ref.name.startsWith('refs/remotes/origin/')) ?? (agree ? namesakes[0] : undefined);
}
