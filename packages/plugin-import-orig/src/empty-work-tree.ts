import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Context, Environment } from '@gbp-ts/core';

/** Where a git runs. */
export interface WorkTree {
  readonly cwd: string;
  readonly env?: Environment;
}

/** A temporary work tree and index for this repository. */
export function emptyWorkTree({ repository, effects }: Context<unknown>): WorkTree {
  const directory = effects.temporaryDirectory();
  const cwd = join(directory, 'tree');
  mkdirSync(cwd);
  const env = {
    GIT_DIR: repository.gitDir,
    GIT_WORK_TREE: cwd,
    GIT_INDEX_FILE: join(directory, 'index'),
    GIT_OBJECT_DIRECTORY: repository.objectDirectory,
  };
  return { cwd, env };
}
