import type { Repository } from './types.ts';

/** Whether a commit has nothing at its top but `debian`, a README and hidden files. */
export async function holdsOnlyPackaging(repository: Repository, revision: string): Promise<boolean> {
  const { text } = await repository.git(['ls-tree', '--name-only', '-z', revision]);
  return text.split('\0').every((name) => /^($|debian$|\.|README)/.test(name));
}
