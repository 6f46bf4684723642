import { GbpError, type Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import { bazaar } from './bazaar.ts';
import { cvs } from './cvs.ts';
import { git } from './git.ts';
import { subversion } from './subversion.ts';
import type { Source, TaggableSource, VersionControl } from './types.ts';

/** The back end that a package's settings choose, if they choose one. */
export async function findVersionControl(
  context: Context<unknown>,
  settings: Settings,
): Promise<VersionControl | undefined> {
  const all = [git, cvs, subversion, bazaar, ...(await context.contributions('release:version-control'))];
  // A plugin's back end replaces ours of the same key.
  const chosen = [...new Map(all.map((backEnd) => [backEnd.key, backEnd])).values()].filter(({ key }) =>
    settings.get(key),
  );
  if (chosen.length <= 1) return chosen[0];
  throw new GbpError(
    'several-sources',
    `[${settings.name}] sets ${chosen.map(({ key }) => key).join(' and ')}`,
    'Keep the one that says where the sources are now.',
    { exitCode: 3 },
  );
}

/** A package's sources, by its `giturl`, `cvspath`, `svnurl`, `bzrurl` or a plugin's key. It starts no process. */
export async function openSource(context: Context<unknown>, settings: Settings): Promise<Source> {
  const backEnd = await findVersionControl(context, settings);
  if (!backEnd) throw settings.missing('giturl', 'the place of the sources (or set cvspath, svnurl or bzrurl)');
  return backEnd.open(context, settings);
}

export function canTag(source: Source): source is TaggableSource {
  return 'tag' in source;
}
