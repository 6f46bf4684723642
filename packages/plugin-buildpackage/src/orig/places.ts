import { resolve } from 'node:path';
import { fillVersion } from '@gbp-ts/core/version';
import type { SourcePackage } from '../source.ts';
import type { OrigContext } from './types.ts';

export function tarballDirectory({ options, repository }: OrigContext, source: SourcePackage): string | undefined {
  const pattern = options['tarball-dir'];
  return pattern ? resolve(repository.root, fillVersion(pattern, source.upstreamVersion)) : undefined;
}
