import { dirname, resolve } from 'node:path';
import { errorCode, errorMessage, GbpError, type Logger } from '@gbp-ts/core';
import { versionToTag } from '@gbp-ts/core/version';
import { mergeOptions } from './layout.ts';
import type { UpdateContext } from './options.ts';
import type { Imported, Package, Update } from './record.ts';
import { excludesFiles, repackOptions, usesPristineTar, type Settings } from './settings.ts';
import { chooseSource, type Source } from './source.ts';
import { findTag, taggedAfter } from './tags.ts';
import { upstreamOf } from './versions.ts';

export interface Arrival extends Imported {
  /** The Debian branch's commit with the release on it. Nothing if it is not merged. */
  readonly merged?: string | undefined;
}

/** A dry run would list every file, and bury what matters. */
const briefly = ({ log }: UpdateContext): Partial<Logger> => ({
  info: (message) => (/^Would (add|change|remove) /.test(message) ? log.debug(message) : log.info(message)),
});

async function tagOf(
  { repository }: UpdateContext,
  { options }: Settings,
  version: string,
): Promise<Imported | undefined> {
  const tag = versionToTag(options['upstream-tag'], version);
  const commit = await repository.resolveCommit(`refs/tags/${tag}`);
  return commit ? { version, tag, commit } : undefined;
}

/** Brings a commit onto the Debian branch, unless it is there or does not belong there, and sees to its tag. */
export async function takeCommit(
  context: UpdateContext,
  settings: Settings,
  old: Package,
  { version, commit }: Omit<Imported, 'tag'>,
): Promise<Arrival> {
  const { repository, effects } = context;
  const { options } = settings;
  const known = await tagOf(context, settings, version);
  const isMerged = known && (await repository.isAncestor(known.commit, 'HEAD'));
  // After a kill, import-ref may still have its hook to run.
  if (known && (old.debianOnly || (isMerged && !(await effects.resumeInterrupted(`refs/heads/${old.branch}`)))))
    return known;
  if (old.debianOnly) {
    const tag = versionToTag(options['upstream-tag'], version);
    await effects.updateRefs([{ ref: `refs/tags/${tag}`, from: undefined, to: commit }], `update to ${version}`);
    return { version, tag, commit };
  }
  const { imported } = await context.runCommand('import-ref', {
    log: briefly(context),
    options: {
      ...{ 'debian-branch': old.branch, 'upstream-tag': options['upstream-tag'], rollback: false },
      ...{ 'upstream-version': version, 'upstream-tree': commit },
      ...mergeOptions(old),
    },
  });
  return { version, tag: imported.tag, commit: imported.commit, merged: imported.debian.commit };
}

async function fromTags(
  context: UpdateContext,
  settings: Settings,
  old: Package,
  format: string,
): Promise<Arrival | undefined> {
  const { options } = settings;
  const query = { upstreamBranch: options['upstream-branch'], wanted: options['upstream-version'] };
  const found = await findTag(context, { ...query, format, current: upstreamOf(old) });
  if (!found) return undefined;
  const { version, id, fetched } = found;
  if (!format.startsWith('upstream') && (await excludesFiles(context, old))) {
    context.log.warn('Files-Excluded is not applied to a git tag: check what the new version holds');
  }
  if (fetched) await context.effects.updateRefs([{ ref: fetched, from: undefined, to: id }], `fetch ${version}`);
  return takeCommit(context, settings, old, { version, commit: (await context.repository.resolveCommit(id)) ?? id });
}

async function importArchive(
  context: UpdateContext,
  settings: Settings,
  update: Update,
  { kind, version }: Exclude<Source, { kind: 'tags' }>,
): Promise<Arrival | undefined> {
  const old = update.package;
  const wrapsByDefault = kind === 'script' && settings.origin('pristine-tar') === 'default';
  const { imported } = await context.runCommand('import-orig', {
    args: update.args,
    check: false,
    log: briefly(context),
    options: {
      ...settings.given,
      ...mergeOptions(old),
      ...(version && { 'upstream-version': version }),
      ...(kind === 'archive' && (await repackOptions(context, settings, old))),
      ...{ 'debian-branch': old.branch, merge: !old.debianOnly, uscan: kind === 'watch', script: kind === 'script' },
      'pristine-tar': wrapsByDefault ? undefined : usesPristineTar(settings, old),
      interactive: context.options.interactive,
      // A merge in conflict then stays in the work tree. After any other failure our transaction goes back.
      rollback: false,
    },
  });
  return (
    imported && {
      version: imported.version,
      tag: imported.tag,
      commit: imported.commit,
      merged: imported.debian?.commit,
    }
  );
}

/** The newer version whose tag an import's error names, or else one that an unfinished run of this update tagged. */
async function importedAlready(
  context: UpdateContext,
  settings: Settings,
  old: Package,
  error: unknown,
): Promise<Imported | undefined> {
  const format = settings.options['upstream-tag'];
  const versions = await taggedAfter(context, format, upstreamOf(old));
  const version =
    versions.find((candidate) => errorMessage(error).includes(`'${versionToTag(format, candidate)}'`)) ??
    versions.findLast((candidate) => !old.tagged.includes(candidate));
  return version ? tagOf(context, settings, version) : undefined;
}

/** Nothing if there is nothing new. */
export async function importRelease(
  context: UpdateContext,
  settings: Settings,
  update: Update,
): Promise<Arrival | undefined> {
  const old = update.package;
  const source = await chooseSource(context, settings, old, update.args);
  if (source.kind === 'tags') return fromTags(context, settings, old, source.format);
  let refusal: unknown;
  try {
    const arrival = await importArchive(context, settings, update, source);
    if (arrival) return arrival;
  } catch (error) {
    if (errorCode(error) !== 'already-imported') throw error;
    refusal = error;
  }
  const earlier = await importedAlready(context, settings, old, refusal);
  if (earlier && source.kind === 'archive' && old.tagged.includes(earlier.version)) {
    throw new GbpError(
      'release-imported-before',
      `That release is imported already, and the tag '${earlier.tag}' is newer than the changelog`,
      `Update to what the tag holds with 'gbp update -u ${earlier.version}'.`,
    );
  }
  return earlier && takeCommit(context, settings, old, earlier);
}

/** A repository of only `debian/` may have the old sources as a tarball alone. The merges need them in git. */
export async function importOldSources(
  context: UpdateContext,
  settings: Settings,
  old: Package,
): Promise<string | undefined> {
  const { repository } = context;
  if (old.upstream || !old.debianOnly || !(await repository.resolve(`${old.start}:debian/patches`)))
    return old.upstream;
  if (await repository.resolve(`refs/heads/${settings.options['upstream-branch']}`)) return undefined;
  const { findOrigs } = await import('@gbp-ts/core/tarball');
  const { 'tarball-dir': directory } = (await context.settingsOf('buildpackage')).options;
  const places = [resolve(repository.root, directory || '..'), dirname(repository.root)];
  const orig = places
    .flatMap((place) => findOrigs(place, old.source, upstreamOf(old)))
    .find(({ component }) => !component);
  if (!orig) return undefined;
  const { imported } = await context.runCommand('import-orig', {
    args: [orig.path],
    log: briefly(context),
    plugins: false,
    options: {
      ...{ ...settings.given, 'debian-branch': old.branch, 'upstream-version': orig.version, 'upstream-vcs-tag': '' },
      ...{ merge: false, interactive: false, 'symlink-orig': false, postimport: '', 'upstream-signatures': 'off' },
    },
  });
  return imported?.commit;
}
