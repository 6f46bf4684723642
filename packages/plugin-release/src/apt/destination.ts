import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namesIn, readIfPresent, sha256File, type Context } from '@gbp-ts/core';
import { flagOf } from '../destinations/lines.ts';
import type { Destination, DestinationKind } from '../destinations/types.ts';
import type { Artifact } from '../published/artifact.ts';
import { signatureProblem } from '../published/keys.ts';
import { poolFiles } from './pool.ts';
import { checkAptRepository, updateRepository } from './publish.ts';
import { aptOptions, aptRepositoryAt, distsOf, type AptRepository } from './repository.ts';

/** Follows the chain that apt does: from the signature to `Release`, to the indices, to the packages. */
async function indexProblem(
  context: Context<unknown>,
  repository: AptRepository,
  names: readonly string[],
): Promise<string | undefined> {
  const { signing, component } = repository;
  const dists = distsOf(repository);
  const read = (path: string): string => String(readIfPresent(join(dists, path)) ?? '');
  const release = read('Release');
  if (signing) {
    if (!release || !read('InRelease').includes(release.trim()) || !read('Release.gpg'))
      return 'the index is not signed';
    const problem = await signatureProblem(context, signing, join(dists, 'Release'), join(dists, 'Release.gpg'));
    if (problem) return `the signature of the index is bad: ${problem}`;
  }
  let listed = '';
  for (const folder of namesIn(join(dists, component))) {
    const index = join(component, folder, folder === 'source' ? 'Sources' : 'Packages');
    if (!existsSync(join(dists, index))) continue;
    const named = release.split('\n').find((line) => line.endsWith(` ${index}`));
    if (!named?.includes(await sha256File(join(dists, index)))) return `${index} is not the one that Release names`;
    listed += read(index);
  }
  const isListed = (name: string): boolean =>
    listed.includes(`Filename: ${name}\n`) ||
    (listed.includes(`Directory: ${dirname(name)}\n`) && listed.includes(` ${basename(name)}\n`));
  const lost = names.find((name) => !isListed(name));
  return lost && `the index does not list ${lost}`;
}

function open(context: Context<unknown>, repository: AptRepository, takesPrereleases: boolean): Destination {
  const { folder, suite, component } = repository;
  return {
    location: `${folder} (${suite}/${component})`,
    takesPrereleases,
    check: () => checkAptRepository(context, repository),
    async select(artifacts): Promise<Artifact[]> {
      const files = await poolFiles(
        context,
        repository,
        artifacts.map(({ path }) => path),
      );
      return files.map((file) => ({ ...file, kind: 'bundle' }));
    },
    async sums(_release, names): Promise<Map<string, string>> {
      const sums = new Map<string, string>();
      for (const name of names)
        if (existsSync(join(folder, name))) sums.set(name, await sha256File(join(folder, name)));
      return sums;
    },
    deliver: ({ files }) =>
      updateRepository(
        context,
        repository,
        files,
        files.some(({ state }) => state === 'different'),
      ),
    problem: (_release, names) => indexProblem(context, repository, names),
  };
}

export const apt: DestinationKind = {
  kind: 'apt',
  options: aptOptions,
  // Apt installs the highest version of a suite, and knows nothing of pre-releases.
  open: (context, line, settings) => open(context, aptRepositoryAt(line, settings), flagOf(line, 'prereleases', false)),
};
