import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDirectory, type Context } from '@gbp-ts/core';
import { parentDirectory } from '../orig/parent-directory.ts';

function mirror(from: string, to: string, except: readonly string[]): void {
  mkdirSync(to);
  for (const name of readdirSync(from)) {
    if (!except.includes(name)) symlinkSync(join(from, name), join(to, name));
  }
}

/**
 * Makes a stand-in for the work tree inside a temporary directory, and returns its path. There uscan can save to `..`,
 * as it must for a group of components: it renames those by replacing a version wherever the whole path has it.
 * It also finds the watch file that we give it, and converts an old keyring without changing the user's files.
 */
export function stageWorkTree(context: Context<unknown>, watch: Buffer): string {
  const { root } = context.repository;
  const stage = join(context.effects.temporaryDirectory(parentDirectory(context)), basename(root));
  // The path in a `.git` file may be relative.
  mirror(root, stage, isDirectory(join(root, '.git')) ? ['debian'] : ['debian', '.git']);
  mirror(join(root, 'debian'), join(stage, 'debian'), ['watch', 'upstream']);
  if (isDirectory(join(root, 'debian/upstream')))
    mirror(join(root, 'debian/upstream'), join(stage, 'debian/upstream'), []);
  writeFileSync(join(stage, 'debian/watch'), watch);
  return stage;
}

/**
 * Makes a directory for uscan's downloads inside `scratch`. A watch file chooses their names, and uscan lets a name
 * start with `../`. This directory is so deep that a path back out of it is longer than the 4,096 bytes that Linux takes.
 */
export function confinedDirectory(scratch: string): string {
  const directory = join(scratch, '_/'.repeat(Math.ceil(4096 / '_/../'.length)));
  mkdirSync(directory, { recursive: true });
  return directory;
}
