import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText, errorMessage, GbpError } from '@gbp-ts/core';

type Ranges = Readonly<Record<string, string>>;

export interface Manifest {
  readonly version?: string;
  readonly main?: string;
  readonly exports?: unknown;
  readonly dependencies?: Ranges;
  readonly optionalDependencies?: Ranges;
  readonly peerDependencies?: Ranges;
}

export function readManifest(directory: string): Manifest | undefined {
  const path = join(directory, 'package.json');
  const bytes = kindOf(path) === 'file' ? readFileSync(path) : undefined;
  try {
    return bytes && (Object(JSON.parse(decodeText(bytes))) as Manifest);
  } catch (error) {
    throw new GbpError('bad-package-json', `Cannot read ${path}: ${errorMessage(error)}`, 'Make it valid JSON.');
  }
}

/** The directory and all above it. */
function ancestors(directory: string): string[] {
  return dirname(directory) === directory ? [directory] : [directory, ...ancestors(dirname(directory))];
}

export function modulesAbove(directory: string): string[] {
  return ancestors(directory).map((ancestor) => join(ancestor, 'node_modules'));
}

/** `@scope/name/sub` as `@scope/name` and `./sub`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const parts = specifier.split('/');
  return [parts.splice(0, specifier.startsWith('@') ? 2 : 1).join('/'), ['.', ...parts].join('/')];
}

/** As it is named, which may be through a link. */
export function packagePath(name: string, places: readonly string[]): string | undefined {
  return places.map((place) => join(place, name)).find((path) => kindOf(path) === 'directory');
}

export function findPackage(name: string, places: readonly string[]): string | undefined {
  const found = packagePath(name, places);
  return found && realpathSync(found);
}

/** What a module's exports give for a subpath, under the conditions that Node has. */
export function exportedPath(exports: unknown, subpath: string): string | undefined {
  if (typeof exports === 'string') return subpath === '.' ? exports : undefined;
  if (typeof exports !== 'object' || exports === null) return undefined;
  return Object.entries(exports)
    .map(([key, target]) => {
      if (key.startsWith('.')) return key === subpath ? exportedPath(target, '.') : undefined;
      return /^(node|import|require|default|\d+)$/.test(key) ? exportedPath(target, subpath) : undefined;
    })
    .find(Boolean);
}

export function kindOf(path: string): 'file' | 'directory' | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : undefined;
  } catch {
    return undefined;
  }
}

const extensions = ['.js', '.mjs', '.cjs', '.ts', '.mts'];

/** The file that an import means. As in TypeScript, it may leave out the extension, or say `.js` for `.ts`. */
export function modulePath(path: string): string | undefined {
  return [
    path,
    path.replace(/\.(m?)js$/, '.$1ts'),
    ...[...extensions, '.json'].map((extension) => path + extension),
    ...extensions.map((extension) => join(path, `index${extension}`)),
  ].find((candidate) => kindOf(candidate) === 'file');
}

export function findModule(path: string): string | undefined {
  const found = modulePath(path);
  return found && realpathSync(found);
}

/** Whether the installation provides this module, so that plugins share the host's copy. */
export function isProvided(specifier: string, packages: readonly string[]): boolean {
  return packages.includes(splitSpecifier(specifier)[0]);
}
