import { basename, resolve } from 'node:path';
import { checkAll, GbpError, requireNotCheckedOutElsewhere } from '@gbp-ts/core';
import { preparePristineCommit, startDelta, type TarballToStore } from '@gbp-ts/core/pristine-tar';
import { detectCompression, parseOrigName } from '@gbp-ts/core/tarball';
import { versionToTag } from '@gbp-ts/core/version';
import { applyHistory } from '../history/apply.ts';
import { readPackaged } from '../history/packaging.ts';
import { findComponent } from '../orig/components.ts';
import { localSource } from '../orig/obtain.ts';
import type { PristineTarResult } from '../results.ts';
import { readWholeIfPresent } from '../whole-file.ts';
import type { PristineContext } from './options.ts';
import { requireContentOf } from './differences.ts';

interface Tagged {
  readonly source: string;
  readonly version: string;
  readonly tag: string;
}

/** The version in the tarball's name if that has a tag, else the changelog's. */
async function findRelease(context: PristineContext, name: string): Promise<Tagged> {
  const { repository, options } = context;
  const tried: string[] = [];
  const tagged = async (source: string, version: string): Promise<Tagged | undefined> => {
    const tag = versionToTag(options['upstream-tag'], version);
    tried.push(`'${tag}'`);
    return (await repository.resolve(`refs/tags/${tag}^{tree}`)) ? { source, version, tag } : undefined;
  };
  const orig = parseOrigName(name);
  const named = orig && (await tagged(orig.source, orig.version));
  if (named) return named;
  const packaged = await readPackaged(context, repository.bare ? 'HEAD' : undefined);
  const current = packaged?.version && (await tagged(packaged.source, packaged.version.upstream));
  if (current) return current;
  throw new GbpError(
    'no-tag-for-tarball',
    tried.length > 0
      ? `There is no tag ${[...new Set(tried)].join(' or ')} with the sources of '${name}'`
      : `Neither the name '${name}' nor a debian/changelog tells its version`,
    'Name it SOURCE_VERSION.orig.tar.*, and import that version or give the format of its tag with --upstream-tag.',
  );
}

function describe(context: PristineContext, path: string, component: string | undefined): TarballToStore {
  detectCompression(path);
  const mode = context.options['upstream-signatures'];
  const signature = mode === 'off' ? undefined : readWholeIfPresent(context, `${path}.asc`);
  if (signature || mode !== 'on') return { path, name: basename(path), component, signature };
  throw new GbpError(
    'no-signature',
    `'${basename(path)}' has no signature file, which --upstream-signatures=on demands`,
    `Put it at ${path}.asc.`,
  );
}

export async function commit(context: PristineContext, argument: string): Promise<PristineTarResult> {
  const { options, effects, log } = context;
  const path = resolve(context.cwd, argument);
  const orig = parseOrigName(basename(path));
  const main = describe(context, path, orig?.component);
  const release = await findRelease(context, main.name);
  const components = (main.component ? [] : [...new Set(options.component)]).map((component) =>
    describe(context, findComponent(localSource(path), release, component).path, component),
  );
  const deltas = [main, ...components].map((tarball) => startDelta(context, tarball));
  try {
    const toCompare = options['allow-differences'] ? [] : deltas;
    await checkAll([
      (): Promise<void> => requireNotCheckedOutElsewhere(context.repository, 'pristine-tar'),
      ...toCompare.map((tarball) => (): Promise<void> => requireContentOf(context, release.tag, tarball)),
    ]);
    const update = await preparePristineCommit(context, `refs/tags/${release.tag}`, deltas);
    const tarballs = deltas.map(({ name }) => name);
    const names = tarballs.join(', ');
    if (!update) {
      log.info(`The pristine-tar branch has ${names} already`);
      return { tarballs };
    }
    await effects.transaction(() => applyHistory(context, { updates: [update], files: [], reason: `store ${names}` }));
    log.info(`${effects.dryRun ? 'Would commit' : 'Committed'} pristine-tar data for ${names}`);
    if (!orig)
      log.warn(`A build will not find '${main.name}': it looks for ${release.source}_${release.version}.orig.tar.*`);
    return { tarballs, commit: update.to };
  } finally {
    for (const delta of deltas) delta.cancel();
  }
}
