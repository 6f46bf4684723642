import { GbpError } from '@gbp-ts/core';
import satisfies from 'semver/functions/satisfies.js';
import { builtInPackages } from './built-in.ts';
import { requireInstalled } from './installed.ts';
import type { Manifest } from './packages.ts';

export const providedPackages = ['@gbp-ts/core', ...builtInPackages];

export function installedManifest(name: string): Manifest {
  return requireInstalled(`${name}/package.json`) as Manifest;
}

/** A plugin runs with the installation's packages, so they must be in the ranges that it asks for. */
export function checkRanges(plugin: string, manifest: Manifest | undefined): void {
  for (const [name, range] of Object.entries(manifest?.peerDependencies ?? {})) {
    const version = providedPackages.includes(name) ? installedManifest(name).version : undefined;
    if (version === undefined || satisfies(version, range, { includePrerelease: true })) continue;
    throw new GbpError(
      'plugin-core-range',
      `The plugin '${plugin}' needs ${name} ${range}, and this gbp has ${version}`,
      'Install a release of the plugin that accepts this version, or a gbp-ts that suits it.',
    );
  }
}
