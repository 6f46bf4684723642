import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describePlace, expandPath, GbpError, parseList, type Environment, type Setting } from '@gbp-ts/core';
import type { Site } from '../site.ts';
import { builtInPackages } from './built-in.ts';
import {
  exportedPath,
  findModule,
  findPackage,
  kindOf,
  modulesAbove,
  readManifest,
  splitSpecifier,
  type Manifest,
} from './packages.ts';

export interface PluginRequest {
  readonly specifier: string;
  readonly setting: Setting;
}

export interface PluginSource extends PluginRequest {
  /** The module to import. */
  readonly entry: string;
  /** Set when a package or directory is named, and not one file. */
  readonly directory?: string;
  readonly manifest?: Manifest;
}

function requestsOf(setting: Setting): PluginRequest[] {
  const quoted = setting.value.startsWith('[') ? parseList(setting.value) : undefined;
  const specifiers = quoted ?? setting.value.split(/[,\n]/).map((specifier) => specifier.trim());
  return specifiers.filter(Boolean).map((specifier) => ({ specifier, setting }));
}

/** The built-in plugins are there whether or not a file names them. */
export function requestsIn(settings: readonly Setting[]): PluginRequest[] {
  return settings.flatMap(requestsOf).filter(({ specifier }) => !builtInPackages.includes(specifier));
}

/** A repository's files start from its root, and the others from their own directory. */
function baseOf({ file, tracked }: Setting, { location }: Site): string {
  if (location instanceof GbpError) return dirname(file);
  return tracked || file.startsWith(join(location.commonDir, '/')) ? location.root : dirname(file);
}

/** The user's own files never look in the repository, whose `node_modules` a stranger may have filled. */
function packagePlaces(base: string, env: Environment): string[] {
  const prefixes = [env.npm_config_prefix ?? env.NPM_CONFIG_PREFIX, expandPath('~/.local', env), '/usr/local'];
  return [
    ...modulesAbove(base),
    ...modulesAbove(import.meta.dirname),
    ...(env.NODE_PATH?.split(':') ?? []),
    ...[...prefixes, dirname(dirname(process.execPath))].flatMap((prefix) =>
      prefix ? [join(prefix, 'lib', 'node_modules')] : [],
    ),
  ].filter((place) => place.startsWith('/'));
}

function inDirectory(request: PluginRequest, directory: string, subpath: string): PluginSource | undefined {
  const manifest = readManifest(directory);
  const path = exportedPath(manifest?.exports, subpath) ?? (subpath === '.' ? manifest?.main : subpath);
  const entry = findModule(join(directory, typeof path === 'string' ? path : 'index'));
  return entry === undefined ? undefined : { ...request, entry, directory, manifest };
}

function atPath(request: PluginRequest, path: string): PluginSource | undefined {
  if (kindOf(path) === 'directory') return inDirectory(request, realpathSync(path), '.');
  const entry = findModule(path);
  if (entry === undefined) return undefined;
  const manifest = readManifest(dirname(entry));
  // Any package.json may lie beside a file. That of a plugin names core as a peer.
  return { ...request, entry, manifest: manifest?.peerDependencies?.['@gbp-ts/core'] ? manifest : undefined };
}

export function locatePlugin(request: PluginRequest, site: Site): PluginSource {
  const base = baseOf(request.setting, site);
  const specifier = expandPath(request.specifier, site.env);
  const path = resolve(base, specifier);
  const isPath = /^(\.{1,2}(\/|$)|\/)/.test(specifier);
  const [name, subpath] = splitSpecifier(specifier);
  const directory = isPath ? undefined : findPackage(name, packagePlaces(base, site.env));
  const source = directory ? inDirectory(request, directory, subpath) : atPath(request, path);
  if (source) return source;
  const found = directory ?? (kindOf(path) && path);
  throw new GbpError(
    'plugin-not-found',
    `${describePlace(request.setting)}: cannot find the plugin '${request.specifier}'`,
    found
      ? `${found} has no index.js or index.ts, nor a file that its package.json names. Does it need building?`
      : isPath
        ? `There is no ${path}. Mend the path, or take it out of 'plugins'.`
        : `Install the package in ${base} or with 'npm install --global'. Commas separate plugins.`,
  );
}
