import { copyFileSync, existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { commitsByItself } from '../../sources/committed.ts';
import { provideOrigs, type ProvidedOrig } from '../../sources/origs.ts';
import { checkContent } from '../checks/content.ts';
import { checkStored, checkUpstream, type OrigFile, type Upstream } from '../checks/upstream.ts';
import type { Findings } from '../findings.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { badChanges, readManifest, requireListedFiles, requireSameRelease, type Manifest } from './changes.ts';

/** Copies of all that is sent, and of the origs. What is checked and signed cannot change meanwhile. */
export interface Parcel {
  readonly changes: Manifest;
  readonly dsc: Manifest;
}

async function findOrigs(
  context: UploadContext,
  release: Release,
  directory: string,
): Promise<readonly ProvidedOrig[]> {
  const { top, upstreamVersion, commit: tree, upstreamTag } = release;
  const options = upstreamTag ? { 'upstream-tag': upstreamTag.replaceAll('%', '%%') } : {};
  const tarballDir = context.options['tarball-dir'];
  const origs = await provideOrigs(context, {
    source: top.source,
    upstreamVersion,
    tree,
    directory,
    tarballDir,
    options,
  });
  if (!release.isNewUpstream && origs.some(({ from }) => from === 'tree')) {
    context.log.warn(
      `The orig is made anew from git. If the archive has another of ${upstreamVersion}, it refuses the upload`,
    );
  }
  return origs;
}

async function pack(context: UploadContext, release: Release, path: string, staging: string): Promise<Parcel> {
  const take = (names: readonly string[], from = dirname(path)): void => {
    const wanted = names.filter((name) => existsSync(join(from, name)) && !existsSync(join(staging, name)));
    for (const name of wanted) copyFileSync(join(from, name), join(staging, name));
  };
  const namesOf = ({ entries }: Manifest): string[] => entries.map(({ name }) => name);
  if (!path.endsWith('.changes')) throw badChanges(`${path} is no .changes file`);
  take([basename(path), ...namesOf(readManifest(path))]);
  const changes = readManifest(join(staging, basename(path)));
  requireSameRelease(changes, release);
  await requireListedFiles(changes);
  const [name, another] = namesOf(changes).filter((other) => other.endsWith('.dsc'));
  if (!name || another)
    throw badChanges(`${basename(path)} must list one .dsc, for there to be a source to compare with git`);

  const dsc = readManifest(join(staging, name));
  requireSameRelease(dsc, release);
  take(namesOf(dsc));
  // An orig that the archive has already is not sent, and need not lie beside the others.
  if (!release.isNative && namesOf(dsc).some((part) => !existsSync(join(staging, part)))) {
    const directory = context.effects.temporaryDirectory();
    await findOrigs(context, release, directory);
    take(namesOf(dsc), directory);
  }
  await requireListedFiles(dsc);
  return { changes, dsc };
}

async function checkOrigs(
  context: UploadContext,
  release: Release,
  findings: Findings,
  origs: readonly OrigFile[] | undefined,
): Promise<Upstream | undefined> {
  if (!origs?.length) return undefined;
  await findings.check(() => checkStored(context, release, origs));
  const mayDiffer = commitsByItself(release.sourceOptions);
  return findings.need(() => checkUpstream(context, release, findings, { origs, origin: 'the orig', mayDiffer }));
}

function origsOf({ path, entries }: Manifest): OrigFile[] {
  const origs = entries.flatMap(({ name }) => {
    const orig = parseOrigName(name);
    return orig ? [{ path: join(dirname(path), name), component: orig.component }] : [];
  });
  return origs.sort((left, right) => Number(Boolean(left.component)) - Number(Boolean(right.component)));
}

async function build(context: UploadContext, { commit }: Release, area: string): Promise<string> {
  const { changesFile } = await context.runCommand('buildpackage', {
    aside: true,
    // Without -I, dpkg-source would drop tracked files with names such as *.so.
    args: ['-S', '-d', '-nc', '-us', '-uc', '-I.git', ...context.args.slice(1)],
    options: {
      ...{ export: commit, 'export-dir': area, temporary: true, 'no-create-orig': true, 'tarball-dir': '' },
      ...{ builder: 'dpkg-buildpackage', sbuild: false, pbuilder: false, qemubuilder: false },
      // A hook could only make the package differ from git, or publish it early.
      ...{ hooks: false, 'ignore-new': true, notify: 'off' },
    },
    log: { info: (message) => context.log.debug(message) },
  });
  if (changesFile) return changesFile;
  throw new GbpError('build-failed', 'dpkg-buildpackage wrote no .changes file', "Check the arguments after '--'.");
}

/** Takes or builds the source package, and throws with all findings unless it holds what git holds. */
export async function prepareParcel(
  context: UploadContext,
  release: Release,
  findings: Findings,
  staging: string,
): Promise<Parcel> {
  const given = context.options.changes;
  if (given) {
    const parcel = await findings.need(() => pack(context, release, resolve(context.cwd, given), staging));
    const upstream = await checkOrigs(context, release, findings, parcel && origsOf(parcel.dsc));
    if (parcel) await findings.check(() => checkContent(context, release, parcel.dsc.path, upstream));
    findings.settle();
    return parcel as Parcel;
  }
  const area = context.effects.temporaryDirectory();
  const origs = release.isNative ? [] : await findings.need(() => findOrigs(context, release, area));
  const upstream = await checkOrigs(context, release, findings, origs);
  findings.settle();
  const parcel = await pack(context, release, await build(context, release, area), staging);
  await findings.check(() => checkContent(context, release, parcel.dsc.path, upstream));
  findings.settle();
  return parcel;
}
