import { openSource, type Settings, type Step } from '@gbp-ts/plugin-release/api';
import { tagOf } from '../plan/stamp.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { Site } from '../site.ts';
import { findHead, type Sources } from '../sources.ts';
import { tagSource } from './tagging.ts';
import type { Run, Work } from './types.ts';

async function openScripts(site: Site, settings: Settings, name: string, branch: string | undefined): Promise<Sources> {
  const section = site.config.packages.get(name);
  if (!section)
    throw settings.invalid('buildscripts', "Name a section of release.conf with the scripts' giturl or cvspath.");
  const source = await openSource(site.context, section);
  return { source, head: (await findHead(source, branch, false)).head };
}

/** Each module's build scripts: the section that its `buildscripts` names, or else that of the module asked for. */
export async function findScripts(
  site: Site,
  modules: readonly PlannedModule[],
  root: PlannedModule | undefined,
  branch: string | undefined,
): Promise<Work['scripts']> {
  const sections = new Map<string, Sources>();
  const scripts = new Map<PlannedModule, Sources>();
  for (const module of modules) {
    const { settings } = module.settings.command('buildscripts') ? module : (root ?? module);
    const name = settings.command('buildscripts');
    if (!name) continue;
    const sources = sections.get(name) ?? (await openScripts(site, settings, name, branch));
    sections.set(name, sources);
    scripts.set(module, sources);
  }
  return scripts;
}

export function scriptsInUse({ builds, scripts }: Work): Sources[] {
  return [...new Set(builds.flatMap((module) => scripts.get(module) ?? []))];
}

export const tagScripts: Step<Run> = {
  name: 'tag scripts',
  describe: (run) =>
    scriptsInUse(run).length > 0 && run.request.status === 'release'
      ? `tag the build scripts as ${tagOf(run.stamp)}`
      : undefined,
  async run(run) {
    for (const scripts of scriptsInUse(run)) await tagSource(run, scripts, 'the build scripts');
  },
};
