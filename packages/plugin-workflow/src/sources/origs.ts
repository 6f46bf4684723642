import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { CommandOptions, CommandResult, Context, Environment } from '@gbp-ts/core';
import { findOrigs } from '@gbp-ts/core/tarball';
import type {} from '@gbp-ts/plugin-buildpackage';

export type ProvidedOrig = CommandResult<'export-orig'>['origs'][number];

interface OrigRequest {
  readonly source: string;
  readonly upstreamVersion: string;
  /** The tree whose changelog names that version. */
  readonly tree: string;
  /** Where the tarballs go. */
  readonly directory: string;
  /** Looked into for existing tarballs, after the places that a build knows. */
  readonly alsoIn?: string;
  /** The one place to look in, if the user has named it. It starts at the current directory. */
  readonly tarballDir?: string | undefined;
  readonly options?: Partial<CommandOptions<'export-orig'>>;
  readonly env?: Environment;
}

const buildSettings = [
  'upstream-tag',
  'upstream-branch',
  'upstream-tree',
  'upstream-signatures',
  'component',
  'pristine-tar',
  'tarball-dir',
  'compression',
  'compression-level',
  'submodules',
] as const;

/** Puts the origs that `gbp buildpackage` would use into a temporary directory, or links them there. */
export async function provideOrigs(context: Context<unknown>, request: OrigRequest): Promise<readonly ProvidedOrig[]> {
  const { source, upstreamVersion, tree, directory, alsoIn, tarballDir, env = {} } = request;
  const { root } = context.repository;
  const build = await context.settingsOf('buildpackage', { env });
  const configured = buildSettings.filter((name) => build.origin(name) !== 'default');
  const places = [resolve(root, build.options['export-dir'] || '..'), dirname(root), ...(alsoIn ? [alsoIn] : [])];
  const { origs } = await context.runCommand('export-orig', {
    aside: true,
    env,
    log: { info: (message) => context.log.debug(message) },
    options: {
      'tarball-dir': places.find((place) => findOrigs(place, source, upstreamVersion).length > 0),
      ...Object.fromEntries(configured.map((name) => [name, build.options[name]])),
      ...(tarballDir && { 'tarball-dir': resolve(context.cwd, tarballDir) }),
      'pristine-tar-commit': false,
      export: tree,
      'output-dir': directory,
      ...request.options,
    },
  });
  return origs;
}

/** Lays the tarballs out as dpkg-source does, without any `debian` of upstream's, and returns the tree's path. */
export async function unpackOrigs(
  context: Context<unknown>,
  origs: readonly Pick<ProvidedOrig, 'path' | 'component'>[],
): Promise<string> {
  const scratch = context.effects.temporaryDirectory();
  const tree = join(scratch, 'tree');
  const setAside = (name: string): void => {
    if (readdirSync(tree).includes(name)) renameSync(join(tree, name), join(scratch, `replaced-${name}`));
  };
  for (const [index, { path, component }] of origs.entries()) {
    const top = join(scratch, String(index));
    mkdirSync(top);
    await context.start('tar', ['--no-same-owner', '-xf', path], { cwd: top, env: { TAR_OPTIONS: undefined } }).done;
    await context.start('chmod', ['-R', 'u+rwX', top]).done;
    const [only, another] = readdirSync(top, { withFileTypes: true, encoding: 'latin1' });
    const inner = Buffer.from(only?.isDirectory() && !another ? `/${only.name}` : '', 'latin1');
    if (component) setAside(component);
    renameSync(Buffer.concat([Buffer.from(top), inner]), join(tree, component ?? ''));
  }
  setAside('debian');
  return tree;
}
