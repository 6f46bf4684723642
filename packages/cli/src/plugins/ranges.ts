import { GbpError } from '@gbp-ts/core';
import intersects from 'semver/ranges/intersects.js';
import validRange from 'semver/ranges/valid.js';
import { builtInPackages } from './built-in.ts';
import { requireInstalled } from './installed.ts';
import type { Manifest } from './packages.ts';

export const providedPackages = ['@gbp-ts/core', ...builtInPackages];

export function installedManifest(name: string): Manifest {
  return requireInstalled(`${name}/package.json`) as Manifest;
}

/** The API only grows, so a version serves a plugin that was written for it or for any earlier one. */
export function serves(version: string, range: string): boolean {
  return validRange(range) !== null && intersects(range, `>=0.1.0 <=${version}`, { includePrerelease: true });
}

/** A plugin runs with the installation's packages, so they must serve the ranges that it asks for. */
export function checkRanges(plugin: string, manifest: Manifest | undefined): void {
  for (const [name, range] of Object.entries(manifest?.peerDependencies ?? {})) {
    const version = providedPackages.includes(name) ? installedManifest(name).version : undefined;
    if (version === undefined || serves(version, range)) continue;
    throw new GbpError(
      'plugin-core-range',
      `The plugin '${plugin}' needs ${name} ${range}, and this gbp has ${version}`,
      'Install a release of the plugin that accepts this version, or a gbp-ts that suits it.',
    );
  }
}
