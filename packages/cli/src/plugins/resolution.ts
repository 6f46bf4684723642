import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isProvided } from './packages.ts';

/** What the host tells Node's two module loaders about the plugins that it imports. */
export interface ResolutionRules {
  /** A file of the installation, from which `provided` resolve. */
  readonly host: string;
  readonly provided: readonly string[];
  /** The repository's root. */
  readonly root: string;
  /** The files of the repository's plugins. In the repository, they may load only each other. */
  readonly trusted: ReadonlySet<string>;
}

export function resolveProvided(specifier: string, { host, provided }: ResolutionRules): string | undefined {
  return isProvided(specifier, provided) ? createRequire(host).resolve(specifier) : undefined;
}

export function checkTrusted(path: string, importer: string, { root, trusted }: ResolutionRules): void {
  if (!trusted.has(importer) || trusted.has(path) || !path.startsWith(join(root, '/'))) return;
  throw new Error(
    `${importer} loads ${path}, which was not trusted with it. ` +
      "Import it by a literal path, or name a directory that holds it in 'plugins'; then run 'gbp plugin trust'",
  );
}
