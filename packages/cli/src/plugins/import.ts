import Module, { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { errorMessage, GbpError, type Plugin } from '@gbp-ts/core';
import { settle } from '@gbp-ts/core/host';
import { requireInstalled } from './installed.ts';
import type { PluginSource } from './locate.ts';
import { isProvided } from './packages.ts';
import { checkRanges, providedPackages } from './ranges.ts';
import { checkTrusted, type ResolutionRules } from './resolution.ts';
import { pluginOf } from './validate.ts';

type ResolveFilename = (specifier: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;

/** Node 20 has no public hook for `require`. */
function hookRequire(rules: ResolutionRules): void {
  const loader = Module as unknown as { _resolveFilename: ResolveFilename };
  const next = loader._resolveFilename.bind(loader);
  const host = requireInstalled.cache[rules.host];
  loader._resolveFilename = (specifier, parent, ...rest): string => {
    if (isProvided(specifier, rules.provided)) return next(specifier, host ?? parent);
    const path = next(specifier, parent, ...rest);
    checkTrusted(path, parent?.filename ?? '', rules);
    return path;
  };
}

/** Lets plugins be TypeScript and import the installation's packages, and holds them to what was trusted. */
export function prepareImports(root: string, trusted: ReadonlySet<string>): void {
  const rules = { host: import.meta.filename, provided: providedPackages, root, trusted };
  // Node 26 would warn of `register` on every run, and Node 20 lacks its successor.
  const wasQuiet = process.noDeprecation === true;
  if (!wasQuiet) process.noDeprecation = true;
  register(pathToFileURL(requireInstalled.resolve('@gbp-ts/cli/module-hooks')), { data: rules });
  if (!wasQuiet) process.noDeprecation = false;
  hookRequire(rules);
}

export async function importPlugin({ specifier, entry, manifest }: PluginSource): Promise<Plugin> {
  checkRanges(specifier, manifest);
  // With a second argument, the bundler leaves this a true import.
  const module = (await settle(() => import(pathToFileURL(entry).href, {})).catch((error: unknown) => {
    // Node keeps the place of a syntax error in an ES module to itself.
    const hint = error instanceof SyntaxError && entry.endsWith('js') ? ` (try: node --check ${entry})` : '';
    throw new GbpError(
      'plugin-load-failed',
      `The plugin '${specifier}' failed to load: ${errorMessage(error)}${hint}`,
      "Mend it, or take it out of 'plugins' in gbp.conf.",
      { cause: error },
    );
  })) as Record<string, unknown>;
  return pluginOf(module, specifier);
}
