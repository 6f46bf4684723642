import type { Repository } from '../types.ts';

/** Advice to fetch or pull fits only a repository that has a remote. */
export async function hasRemote(repository: Repository): Promise<boolean> {
  return [...(await repository.gitConfig()).keys()].some((key) => /^remote\..+\.url$/.test(key));
}
