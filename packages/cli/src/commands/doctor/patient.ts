import { join } from 'node:path';
import { GbpError, readIfPresent, type Context, type OptionValues, type Origin } from '@gbp-ts/core';
import { readTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { parseSourceFormat, type SourceFormat } from '@gbp-ts/core/control';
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

function readChangelog(bytes: Buffer | undefined, isBare: boolean): TopEntry {
  if (bytes) return readTopEntry(bytes);
  throw new GbpError(
    'no-packaging',
    isBare ? 'This repository is bare, so it has no files to build' : 'There is no debian/changelog on this branch',
    "Check out the branch that holds debian/ ('git branch -a' lists them). To bring in a package that exists, " +
      "run 'gbp import-dsc'; to start a new one, 'gbp import-orig' and then dh_make.",
  );
}

export async function admit(context: Context<unknown>, registry: Registry): Promise<Patient> {
  const { repository, config, env } = context;
  const read = (path: string): Buffer | undefined => readIfPresent(join(repository.root, path));
  const top = readChangelog(read('debian/changelog'), repository.bare);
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
    isNative: format.type ? format.type === 'native' : version.revision === undefined,
    upstreamTag: versionToTag(String(values['upstream-tag']), version.upstream),
    isPackagingOnly: topLevel.split('\n').every((name) => name === 'debian' || name.startsWith('.')),
    read,
  };
}
