import { openSource, type Settings, type Step } from '@gbp-ts/plugin-release/api';
import { tagOf } from '../plan/stamp.ts';
import type { Site } from '../site.ts';
import { findHead, type Sources } from '../sources.ts';
import { tagSource } from './tagging.ts';
import type { Run } from './types.ts';

/** The build scripts, where `buildscripts` names a section of their own. */
export async function findScripts(
  site: Site,
  settings: Settings,
  branch: string | undefined,
): Promise<Sources | undefined> {
  const name = settings.command('buildscripts');
  if (!name) return undefined;
  const section = site.config.packages.get(name);
  if (!section)
    throw settings.invalid('buildscripts', "Name a section of release.conf with the scripts' giturl or cvspath.");
  const source = await openSource(site.context, section);
  return { source, head: (await findHead(source, branch, false)).head };
}

export const tagScripts: Step<Run> = {
  name: 'tag scripts',
  describe: ({ scripts, request, stamp }) =>
    scripts && request.status === 'release' ? `tag the build scripts as ${tagOf(stamp)}` : undefined,
  run: (run) => run.scripts && tagSource(run, run.scripts, 'the build scripts'),
};
