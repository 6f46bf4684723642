import { GbpError, type Commit, type Repository } from '@gbp-ts/core';

export function tooShallow(lacking: string): GbpError {
  return new GbpError(
    'shallow-clone',
    `This clone is shallow, and lacks ${lacking}`,
    "Deepen it with 'git fetch --unshallow --tags'. In CI, set the clone's depth to 0.",
  );
}

/** Refuses if the history is cut off at one of these commits: git shows it without the parents that it has. */
export async function requireWholeHistory(repository: Repository, commits: readonly Commit[]): Promise<void> {
  if (!repository.isShallow()) return;
  for (const { id } of commits.filter(({ parents }) => parents.length === 0)) {
    const object = await repository.readObject(id);
    if (/^tree \w+\nparent /.test(String(object?.content))) throw tooShallow(`the commits before ${id.slice(0, 7)}`);
  }
}
