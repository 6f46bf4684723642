import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { fillVersion } from '@gbp-ts/core/version';
import type { SourcePackage } from '../source.ts';
import type { OrigContext } from './types.ts';

export function tarballDirectory({ options, repository }: OrigContext, source: SourcePackage): string | undefined {
  const pattern = options['tarball-dir'];
  return pattern ? resolve(repository.root, fillVersion(pattern, source.upstreamVersion)) : undefined;
}

/** Makes `path` lead to `target`, unless they are one file already: `target` may itself be a link to `path`. */
export async function link({ effects }: OrigContext, target: string, path: string): Promise<void> {
  if (!existsSync(path) || realpathSync(path) !== realpathSync(target)) await effects.symlink(target, path);
}
