import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GbpError, type Context } from '@gbp-ts/core';
import type { PackagingFiles } from '../series/files.ts';
import { parseSeries, patchDirectory, printSeries, seriesFile } from '../series/series.ts';
import type { Exported, Plan } from './plan.ts';

/** By path from the root. No content removes the file. */
export type Edits = ReadonlyMap<string, Buffer | undefined>;

async function listedByVendors(files: PackagingFiles): Promise<Set<string>> {
  const names = (await files.names(patchDirectory)).filter((name) => /^series\.|\.series$/.test(name));
  const contents = await Promise.all(names.map((name) => files.read(`${patchDirectory}/${name}`)));
  return new Set(contents.flatMap((content) => parseSeries(content).entries.map(({ path }) => path)));
}

type Outcome = Pick<Plan, 'series' | 'before'> & { readonly after: readonly Omit<Exported, 'commit'>[] };

/** The fewest changes to files that carry out the plan. */
export async function editsFor(files: PackagingFiles, { series, before, after }: Outcome): Promise<Edits> {
  const edits = new Map<string, Buffer | undefined>();
  const old = new Map(before.map(({ entry, patch }) => [entry.path, patch?.content]));
  for (const { path, content } of after) {
    if (!old.get(path)?.equals(content)) edits.set(`${patchDirectory}/${path}`, content);
    old.delete(path);
  }
  const spared = old.size > 0 ? await listedByVendors(files) : undefined;
  for (const path of old.keys()) if (!spared?.has(path)) edits.set(`${patchDirectory}/${path}`, undefined);

  const sameSeries =
    after.length === before.length &&
    after.every(({ path, entry, rewritten }, index) => {
      return entry === before[index]?.entry && path === entry?.path && !(rewritten && entry.strip !== 1);
    });
  if (sameSeries) return edits;
  const content = printSeries(series, after);
  return edits.set(seriesFile, content.length > 0 ? content : undefined);
}

function realLocation(path: string): string {
  return existsSync(path) ? realpathSync(path) : realLocation(dirname(path));
}

function requireInsideTree(root: string, path: string): void {
  const location = `${realLocation(join(root, path))}/`;
  if (location.startsWith(`${root}/`) && !location.startsWith(`${root}/.git/`)) return;
  throw new GbpError(
    'patch-behind-link',
    `${path} leads out of the source tree`,
    'Put a copy in the place of the link.',
  );
}

export async function writeEdits(
  { repository, effects }: Pick<Context, 'repository' | 'effects'>,
  edits: Edits,
): Promise<void> {
  const { root } = repository;
  for (const [path, content] of edits) requireInsideTree(root, content ? path : dirname(path));
  for (const [path, content] of edits) {
    await (content ? effects.writeFile(join(root, path), content) : effects.remove(join(root, path)));
  }
  for (const path of edits.keys()) {
    for (let parent = dirname(path); parent.startsWith(patchDirectory); parent = dirname(parent)) {
      const directory = join(root, parent);
      if (existsSync(directory) && readdirSync(directory).length === 0) await effects.remove(directory);
    }
  }
}
