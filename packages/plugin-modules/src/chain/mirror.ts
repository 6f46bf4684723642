import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join, normalize, relative } from 'node:path';
import { fileNameOf } from '../ivy/names.ts';
import type { Artifact, RevisionId } from '../ivy/types.ts';
import { ownFiles } from '../store/layout.ts';
import type { Store } from '../store/store.ts';
import { fillPattern, tokensOf } from './pattern.ts';
import { shelvesOf } from './resolvers.ts';

const ivyFile: Artifact = { name: 'ivy', type: 'ivy', ext: 'xml', configurations: [], file: ownFiles.descriptor };

/**
 * Where a site's settings describe our repository by other patterns than ours, a staged revision's files are copied
 * to those places too, so that the site's Ivy finds them. The `ivy.xml` comes last, since it announces the others.
 */
export function copyToSitePatterns(
  store: Store,
  id: RevisionId,
  artifacts: readonly Artifact[],
  staging: string,
): void {
  const resolver = store.settings.resolverOf(id);
  const isOurs = (pattern = ''): boolean =>
    normalize(pattern).startsWith(join(store.root, '/')) && pattern.includes('[revision]');
  const shelf = (resolver ? shelvesOf(resolver) : []).find(
    ({ ivyPatterns, artifactPatterns }) => isOurs(ivyPatterns[0]) && isOurs(artifactPatterns[0]),
  );
  if (!shelf) return;
  const directory = store.directoryOf(id);
  const taken = new Set<string>();
  // Where a pattern gives two artifacts one name, the main one gets it.
  for (const artifact of [...artifacts.toSorted((a, b) => Number(!!a.classifier) - Number(!!b.classifier)), ivyFile]) {
    const [pattern = ''] = artifact === ivyFile ? shelf.ivyPatterns : shelf.artifactPatterns;
    const place = normalize(fillPattern(pattern, tokensOf(id, artifact, shelf.isMaven)));
    const source = join(staging, fileNameOf(artifact));
    const target = place.startsWith(`${directory}/`) ? join(staging, relative(directory, place)) : place;
    const isOwnName = artifacts.some((each) => join(staging, fileNameOf(each)) === target);
    if (target === source || isOwnName || taken.has(target)) continue;
    taken.add(target);
    mkdirSync(dirname(target), { recursive: true });
    for (const suffix of ['.sha1', '']) {
      const copy = join(dirname(staging), 'copy');
      copyFileSync(source + suffix, copy);
      renameSync(copy, target + suffix);
    }
  }
}
