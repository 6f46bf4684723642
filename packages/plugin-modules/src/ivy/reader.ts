import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import { openSource, type Revision, type Settings } from '@gbp-ts/plugin-release/api';
import pLimit from 'p-limit';
import { lastBuild, sideBranch } from '../plan/history.ts';
import {
  concurrentReads,
  type DeclaredModule,
  type IvyDeclaration,
  type IvyFile,
  type ModuleReader,
  type PlanRequest,
} from '../plan/types.ts';
import type { Site } from '../site.ts';
import { findHead } from '../sources.ts';
import { ownFiles } from '../store/layout.ts';
import { exportIvyFile, folderOf } from './ivy-file.ts';
import { retrievePatternOf } from './libraries.ts';
import { parseDescriptor } from './parse.ts';

/** Spares the export of a module that has not changed, if its `ivy.xml` needs no other file. */
function savedIvyFile({ store }: Site, name: string, head: Revision, request: PlanRequest): IvyFile | undefined {
  const builds = store.modules(name).map((module) => lastBuild(store, module, request));
  const same = builds.find((build) => build?.source.commit === head.id);
  if (!same || same.source.expanded) return undefined;
  const written = readIfPresent(join(store.directoryOf(same), ownFiles.sourceDescriptor));
  return written && { written };
}

function declarationOf(ivyFile: IvyFile): IvyDeclaration {
  const digest = ivyFile.expanded && createHash('sha256').update(ivyFile.expanded).digest('hex');
  const change = 'what its ivy.xml takes from other files changed';
  return {
    kind: 'ivy',
    ivyFile,
    digest,
    changeSince: ({ source }) => (source.expanded === digest ? undefined : change),
  };
}

async function readModule(
  site: Site,
  settings: Settings,
  request: PlanRequest,
  needsBranch: boolean,
): Promise<DeclaredModule | undefined> {
  const { name } = settings;
  const source = await openSource(site.context, settings);
  const found = await findHead(source, request.branch, needsBranch);
  const { head } = found;
  const branch = sideBranch(settings, found.branch);
  const ivyFile =
    savedIvyFile(site, name, head, { ...request, branch }) ??
    (await exportIvyFile(site, { source, head }, settings, request.branch));
  if (!ivyFile) return undefined;
  const file = `${source.location}/${join(folderOf(settings), 'ivy.xml')}`;
  const parsed = parseDescriptor(ivyFile.expanded ?? ivyFile.written, file);
  const descriptor = { ...parsed, revision: '', retrievePattern: retrievePatternOf(settings) };
  if (descriptor.name === name)
    return { settings, source, head, branch, descriptor, declaration: declarationOf(ivyFile) };
  const problem = `The ivy.xml of [${name}] calls the module '${descriptor.name}'`;
  throw new GbpError('module-name-mismatch', problem, "Give the section of release.conf the module's name.");
}

/** Reads the modules that have an `ivy.xml` and a `build`. */
export function ivyReader(site: Site, request: PlanRequest): ModuleReader {
  const limit = pLimit(concurrentReads);
  return {
    async read(name, needsBranch): Promise<DeclaredModule | undefined> {
      const settings = site.modules().get(name);
      return settings?.get('build') ? limit(readModule, site, settings, request, needsBranch) : undefined;
    },
  };
}
