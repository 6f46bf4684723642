import { join } from 'node:path';
import {
  GbpError,
  holdsOnlyPackaging,
  listSome,
  readIfPresent,
  type Context,
  type OptionValues,
  type Repository,
} from '@gbp-ts/core';
import { readTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat, type SourceFormat } from '@gbp-ts/core/control';
import { listStoredTarballs } from '@gbp-ts/core/pristine-tar';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { parseVersion, versionToTag, type Version } from '@gbp-ts/core/version';
import { findNewerUpstream } from './newer-upstream.ts';

/** The package under examination. */
export interface Patient {
  /** With the options that `gbp buildpackage` would have. */
  readonly context: Context<OptionValues & { readonly 'debian-branch': string }>;
  readonly top: TopEntry;
  readonly version: Version;
  readonly format: SourceFormat;
  readonly isNative: boolean;
  readonly upstreamTag: string;
  /** The tag of a later upstream version that is merged already. */
  readonly newerUpstream: string | undefined;
  /** This version's tarballs on the pristine-tar branch. */
  readonly storedOrigs: readonly string[];
  /** Whether git holds none of upstream's sources. */
  readonly isPackagingOnly: boolean;
  /** A file of the work tree. */
  readonly read: (path: string) => Buffer | undefined;
}

async function noPackaging(repository: Repository): Promise<GbpError> {
  const refs = await repository.refs('refs/heads', 'refs/remotes');
  const changelogs = await Promise.all(refs.map(({ id }) => repository.resolve(`${id}:debian/changelog`)));
  const branches = refs.flatMap(({ name }, index) => (changelogs[index] ? name.replace(/^refs\/\w+\//, '') : []));
  return new GbpError(
    'no-packaging',
    repository.bare ? 'This repository is bare, so it has no files to build' : 'There is no debian/changelog here',
    branches.length > 0
      ? `Check out a branch that has the packaging: ${listSome(branches)}.`
      : "To bring in a package that exists, run 'gbp import-dsc'. To start one, 'gbp import-orig' and then dh_make.",
  );
}

export async function admit(context: Context<unknown>): Promise<Patient> {
  const { repository } = context;
  const read = (path: string): Buffer | undefined => readIfPresent(join(repository.root, path));
  const changelog = read('debian/changelog');
  if (!changelog) throw await noPackaging(repository);
  const top = readTopEntry(changelog);
  const version = parseVersion(top.version);
  const format = parseSourceFormat(read('debian/source/format'));
  const { options, origin } = await context.settingsOf('buildpackage', { plugins: false });
  if (!(await repository.resolve('HEAD:debian/changelog'))) {
    throw new GbpError(
      'packaging-not-committed',
      'debian/ is not committed',
      "Commit it: 'git add debian; git commit'.",
    );
  }
  const tagFormat = options['upstream-tag'];
  const native = isNative(format, top.version);
  // What is wrong with that branch is the orig's topic.
  const stored = await listStoredTarballs(repository).catch(() => []);
  return {
    context: { ...context, options, origin } as Patient['context'],
    top,
    version,
    format,
    isNative: native,
    upstreamTag: versionToTag(tagFormat, version.upstream),
    newerUpstream: native ? undefined : await findNewerUpstream(repository, tagFormat, version.upstream, changelog),
    storedOrigs: stored
      .map(({ name }) => name)
      .filter((name) => {
        const orig = parseOrigName(name);
        return orig?.source === top.source && orig.version === version.upstream;
      }),
    isPackagingOnly: options.overlay || (await holdsOnlyPackaging(repository, 'HEAD')),
    read,
  };
}
