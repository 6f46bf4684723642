import { mkdirSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GbpError, type Context } from '@gbp-ts/core';
import { findOrigs, type FoundOrig } from '@gbp-ts/core/tarball';
import { plainTar } from '../archive/git-archive.ts';
import { hasContent } from '../orig/inspect.ts';
import type { OrigContext, OrigPlaces } from '../orig/types.ts';
import type { SourcePackage } from '../source.ts';

/** The tarballs to unpack when none may be made. */
export function existingOrigs({ options }: OrigContext, source: SourcePackage, places: OrigPlaces): FoundOrig[] {
  const directories = [...(places.kept ? [places.kept] : []), places.output];
  const found = directories.flatMap((directory) => findOrigs(directory, source.name, source.upstreamVersion));
  return [undefined, ...options.component].map((component) => {
    const orig = found.find((candidate) => candidate.component === component && hasContent(candidate.path));
    if (orig) return orig;
    const name = `${source.name}_${source.upstreamVersion}.orig${component ? `-${component}` : ''}.tar.*`;
    throw new GbpError(
      'overlay-lacks-orig',
      `The overlay needs ${name}, which is not in ${directories.join(' or ')}`,
      'Put it there, or drop --git-no-create-orig.',
    );
  });
}

/** As dpkg-source does, it drops a directory that holds all the rest. */
async function unpack(context: Context<unknown>, tarball: string, scratch: string, destination: string): Promise<void> {
  const top = join(mkdtempSync(join(scratch, 'orig-')), 'top');
  mkdirSync(top);
  await context.start('tar', ['--no-same-owner', '-xf', tarball], { cwd: top, env: plainTar }).done;
  const [first, second] = readdirSync(top, { withFileTypes: true, encoding: 'latin1' });
  const single = first?.isDirectory() && !second ? Buffer.from(`/${first.name}`, 'latin1') : Buffer.alloc(0);
  await context.effects.remove(destination);
  renameSync(Buffer.concat([Buffer.from(top), single]), destination);
}

/** Unpacks the origs to `tree`, which is in a temporary directory. The main tarball comes first. */
export async function unpackOrigs(
  context: Context<unknown>,
  source: SourcePackage,
  origs: readonly FoundOrig[],
  tree: string,
): Promise<void> {
  for (const { path, component } of origs) await unpack(context, path, dirname(tree), join(tree, component ?? ''));
  if (source.format.version !== '1.0') await context.effects.remove(join(tree, 'debian'));
}
