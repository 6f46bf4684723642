import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import type { PluginSource } from './locate.ts';
import { isProvided, kindOf, modulePath, modulesAbove, packagePath, readManifest, splitSpecifier } from './packages.ts';
import { providedPackages } from './ranges.ts';

/** What a user trusts. */
export interface PluginContent {
  /** Real paths. */
  readonly files: readonly string[];
  /** The same for the same files in another clone. */
  readonly digest: string;
}

/** It also matches in comments and strings. What it misses is refused when the plugin runs. */
const importPattern = /\b(?:from|import|require)[\s(]{0,200}["'`]([^"'`\n]{1,500})["'`]/g;

const sha256 = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

class Collector {
  readonly files = new Set<string>();
  /** Where each link leads. Another target is another plugin, even if both targets are among the files. */
  readonly links = new Map<string, string>();
  private readonly visited = new Set<string>();

  addModule(path: string | undefined): void {
    if (path === undefined || !this.isNew(path)) return;
    this.files.add(path);
    for (const [, specifier = ''] of readFileSync(path, 'utf8').matchAll(importPattern)) {
      if (/^[./]/.test(specifier)) this.addModule(this.follow(modulePath(resolve(dirname(path), specifier))));
      else this.addDependency(specifier, dirname(path));
    }
  }

  addPackage(directory: string): void {
    if (this.visited.has(directory)) return;
    this.addTree(directory);
    const { dependencies, optionalDependencies, peerDependencies } = readManifest(directory) ?? {};
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      this.addDependency(name, directory);
    }
  }

  private addDependency(specifier: string, from: string): void {
    if (isBuiltin(specifier) || isProvided(specifier, providedPackages) || !/^@?\w/.test(specifier)) return;
    const directory = this.follow(packagePath(splitSpecifier(specifier)[0], modulesAbove(from)));
    if (directory) this.addPackage(directory);
  }

  private addTree(directory: string): void {
    if (!this.isNew(directory)) return;
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const path = join(directory, entry.name);
      if (entry.name === 'node_modules' || entry.name === '.git') continue;
      if (entry.isDirectory()) this.addTree(path);
      const kind = entry.isDirectory() ? undefined : kindOf(path);
      const target = kind && this.follow(path);
      if (target && kind === 'file') this.files.add(target);
    }
  }

  private follow(path: string | undefined): string | undefined {
    if (path === undefined) return undefined;
    const target = realpathSync(path);
    if (target !== path) this.links.set(path, target);
    return target;
  }

  private isNew(path: string): boolean {
    return this.visited.size < this.visited.add(path).size;
  }
}

/** The plugin's file or directory, the files that it imports, and the whole of each package that it uses. */
export function contentOf({ entry, directory }: PluginSource): PluginContent {
  const collector = new Collector();
  collector.addModule(entry);
  if (directory) collector.addPackage(directory);
  const files = [...collector.files].sort();
  const listing = files.map((path) => `${relative(entry, path)}\0${sha256(readFileSync(path))}\0`).sort();
  const links = [...collector.links].map(
    ([path, target]) => `${relative(entry, path)}\0->${relative(entry, target)}\0`,
  );
  return { files, digest: sha256([...listing, ...links.sort()].join('')) };
}
