import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import { openSource, type Revision, type Settings, type Source } from '@gbp-ts/plugin-release/api';
import { parseDescriptor } from '../ivy/parse.ts';
import type { Site } from '../site.ts';
import { ownFiles } from '../store/layout.ts';
import { lastBuild, sideBranch } from './history.ts';
import type { PlanRequest, SourceModule } from './types.ts';

export function isModule({ config }: Site, name: string): boolean {
  return config.packages.get(name)?.get('build') !== undefined;
}

/** The tip of the branch. Unless that is required, sources without such a branch give their main line. */
export async function findHead(
  source: Source,
  branch: string | undefined,
  isRequired: boolean,
): Promise<{ head: Revision; branch: string | undefined }> {
  try {
    return { head: await source.head(branch), branch };
  } catch (error) {
    const isAbsent = error instanceof GbpError && error.code === 'source-branch-missing';
    if (!isAbsent || isRequired || branch === undefined) throw error;
    return { head: await source.head(), branch: undefined };
  }
}

function savedDescriptor({ store }: Site, name: string, head: Revision, request: PlanRequest): Buffer | undefined {
  const builds = store.modules(name).map((module) => lastBuild(store, module, request));
  const same = builds.find((build) => build?.source.commit === head.id);
  return same && readIfPresent(join(store.directoryOf(same), ownFiles.sourceDescriptor));
}

async function exportedDescriptor({ context }: Site, source: Source, head: Revision): Promise<Buffer | undefined> {
  const folder = context.effects.temporaryDirectory();
  try {
    await source.export(head, join(folder, 'source'));
    return readIfPresent(join(folder, 'source', ownFiles.descriptor));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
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
  const bytes = savedDescriptor(site, name, head, onBranch) ?? (await exportedDescriptor(site, source, head));
  if (!bytes) {
    const problem = `[${name}] is not a module: ${source.location} has no ivy.xml at its top`;
    throw new GbpError('not-a-module', problem, 'Commit an ivy.xml there.');
  }
  const descriptor = { ...parseDescriptor(bytes, `${source.location}/ivy.xml`), revision: '' };
  if (descriptor.name !== name) {
    const problem = `The ivy.xml of [${name}] calls the module '${descriptor.name}'`;
    throw new GbpError('module-name-mismatch', problem, "Give the section of release.conf the module's name.");
  }
  return {
    settings,
    source,
    head,
    branch,
    ivyFile: bytes,
    descriptor,
    last: lastBuild(site.store, descriptor, onBranch),
  };
}
