import { errorMessage, GbpError, type Plugin } from '@gbp-ts/core';
import type { Registry } from '@gbp-ts/core/host';

export const builtInPackages = [
  'buildpackage',
  'dch',
  'import-orig',
  'pq',
  'remote',
  'release',
  'modules',
  'workflow',
].map((name) => `@gbp-ts/plugin-${name}`);

export function checkApiVersion({ name, apiVersion }: { name?: unknown; apiVersion?: unknown }): void {
  if (apiVersion === 1) return;
  throw new GbpError(
    'plugin-api-version',
    `The plugin '${String(name)}' has apiVersion ${JSON.stringify(apiVersion)}, and this gbp has apiVersion 1`,
    "Install a release of it that has 'apiVersion: 1', or a gbp-ts that suits it.",
  );
}

/** Each package is upgraded on its own, so one may be broken while the rest work. Returns why it did not load. */
export function addBuiltIn(registry: Registry, name: string): Plugin | GbpError {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A broken one must fail here, and alone.
    const { plugin } = require(name) as { plugin: Plugin };
    checkApiVersion(plugin);
    registry.add(plugin, { builtIn: true });
    return plugin;
  } catch (error) {
    if (error instanceof GbpError) return error;
    const reason = errorMessage(error).split('\n', 1).join('');
    return new GbpError('built-in-broken', `The plugin '${name}' did not load: ${reason}`, 'Install it again.', {
      cause: error,
    });
  }
}
