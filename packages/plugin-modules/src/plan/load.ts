import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import { openSource, type Revision, type Settings } from '@gbp-ts/plugin-release/api';
import { parseDescriptor } from '../ivy/parse.ts';
import type { Site } from '../site.ts';
import { findHead } from '../sources.ts';
import { ownFiles } from '../store/layout.ts';
import { lastBuild, sideBranch } from './history.ts';
import { exportIvyFile } from './ivy-file.ts';
import type { IvyFile, PlanRequest, SourceModule } from './types.ts';

export function isModule({ config }: Site, name: string): boolean {
  return config.packages.get(name)?.get('build') !== undefined;
}

/** Spares the export of a module that has not changed, if its `ivy.xml` needs no other file. */
function savedIvyFile({ store }: Site, name: string, head: Revision, request: PlanRequest): IvyFile | undefined {
  const builds = store.modules(name).map((module) => lastBuild(store, module, request));
  const same = builds.find((build) => build?.source.commit === head.id);
  if (!same || same.source.expanded) return undefined;
  const written = readIfPresent(join(store.directoryOf(same), ownFiles.sourceDescriptor));
  return written && { written };
}

export function moduleSettings({ config }: Site, name: string): Settings {
  const settings = config.packages.get(name);
  if (!settings) throw config.unknown(name);
  if (!settings.get('build'))
    throw settings.missing('build', "the command that leaves the module's artifacts in dist/");
  return settings;
}

/** Reads a module's state from version control and from the repository. */
export async function loadModule(
  site: Site,
  name: string,
  request: PlanRequest,
  needsBranch: boolean,
): Promise<SourceModule> {
  const settings = moduleSettings(site, name);
  const source = await openSource(site.context, settings);
  const found = await findHead(source, request.branch, needsBranch);
  const { head } = found;
  const branch = sideBranch(settings, found.branch);
  const onBranch = { ...request, branch };
  const ivyFile =
    savedIvyFile(site, name, head, onBranch) ?? (await exportIvyFile(site, { source, head }, settings, request.branch));
  if (!ivyFile) {
    const problem = `[${name}] is not a module: ${source.location} has no ivy.xml at its top`;
    throw new GbpError('not-a-module', problem, 'Commit an ivy.xml there.');
  }
  const descriptor = {
    ...parseDescriptor(ivyFile.expanded ?? ivyFile.written, `${source.location}/ivy.xml`),
    revision: '',
  };
  if (descriptor.name !== name) {
    const problem = `The ivy.xml of [${name}] calls the module '${descriptor.name}'`;
    throw new GbpError('module-name-mismatch', problem, "Give the section of release.conf the module's name.");
  }
  return { settings, source, head, branch, ivyFile, descriptor, last: lastBuild(site.store, descriptor, onBranch) };
}
