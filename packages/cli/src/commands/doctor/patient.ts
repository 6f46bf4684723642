import { join } from 'node:path';
import {
  GbpError,
  listSome,
  readIfPresent,
  type Context,
  type OptionValues,
  type Origin,
  type Repository,
} from '@gbp-ts/core';
import { readTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat, type SourceFormat } from '@gbp-ts/core/control';
import { resolveOptions, type Registry } from '@gbp-ts/core/host';
import { parseVersion, versionToTag, type Version } from '@gbp-ts/core/version';

/** The package under examination. */
export interface Patient {
  /** With the options that `gbp buildpackage` would have. */
  readonly context: Context<OptionValues & { readonly 'debian-branch': string }>;
  readonly top: TopEntry;
  readonly version: Version;
  readonly format: SourceFormat;
  readonly isNative: boolean;
  readonly upstreamTag: string;
  /** Whether git holds nothing but `debian/`. */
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

export async function admit(context: Context<unknown>, registry: Registry): Promise<Patient> {
  const { repository, config, env } = context;
  const read = (path: string): Buffer | undefined => readIfPresent(join(repository.root, path));
  const changelog = read('debian/changelog');
  if (!changelog) throw await noPackaging(repository);
  const top = readTopEntry(changelog);
  const version = parseVersion(top.version);
  const format = parseSourceFormat(read('debian/source/format'));
  const sources = { section: 'buildpackage', flags: new Map(), config, env };
  const { values, origins } = resolveOptions(registry.command('buildpackage')?.options ?? {}, sources);
  if (!(await repository.resolve('HEAD:debian/changelog'))) {
    throw new GbpError(
      'packaging-not-committed',
      'debian/ is not committed',
      "Commit it: 'git add debian; git commit'.",
    );
  }
  const { text: topLevel } = await repository.git(['ls-tree', '--name-only', 'HEAD']);
  const origin = (option: string): Origin => origins.get(option) ?? 'default';
  return {
    context: { ...context, options: values, origin } as Patient['context'],
    top,
    version,
    format,
    isNative: isNative(format, top.version),
    upstreamTag: versionToTag(String(values['upstream-tag']), version.upstream),
    isPackagingOnly: topLevel.split('\n').every((name) => name === 'debian' || name.startsWith('.')),
    read,
  };
}
