import { join } from 'node:path';
import type { Context, RunningProcess, StartOptions } from '@gbp-ts/core';
import { withoutUserAttributes } from './user-attributes.ts';

/** A tree of this repository, or of a submodule. */
export interface ArchivePart {
  /** The id of a commit or tree. */
  readonly id: string;
  /** The submodule that holds it, relative to the root. */
  readonly submodule?: string;
}

export const plainTar = { TAR_OPTIONS: undefined };

/** Runs git in a submodule, where variables that describe the outer repository would mislead it. */
export function inSubmodule({ repository }: Context<unknown>, path: string): StartOptions & { cwd: string } {
  const env = {
    GIT_DIR: undefined,
    GIT_WORK_TREE: undefined,
    GIT_INDEX_FILE: undefined,
    GIT_OBJECT_DIRECTORY: undefined,
  };
  return { cwd: join(repository.root, path), env };
}

function startArchive(context: Context<unknown>, part: ArchivePart, prefix: string): RunningProcess {
  const { id, submodule } = part;
  const settings = ['-c', 'tar.umask=0002', ...withoutUserAttributes(context)];
  const args = [...settings, 'archive', '--format=tar', `--prefix=${prefix}/`, id];
  return context.repository.startGit(args, { stdin: 'ignore', ...(submodule && inSubmodule(context, submodule)) });
}

export async function* archiveBytes(
  context: Context<unknown>,
  part: ArchivePart,
  prefix: string,
): AsyncGenerator<Buffer> {
  const git = startArchive(context, part, prefix);
  git.done.catch(() => undefined);
  try {
    yield* git.stdout;
    await git.done;
  } finally {
    git.kill();
  }
}

export interface Unpacking {
  readonly done: Promise<void>;
  /** Ends it, if it is still at work. */
  stop(): Promise<void>;
}

async function outcomeOf(git: RunningProcess, tar: RunningProcess): Promise<void> {
  const [read, written] = await Promise.allSettled([git.done, tar.done]);
  // When one fails so does the other, and only the first says why.
  const gitWasFirst = read.status === 'rejected' && /^(fatal|error): (?!write)/m.test(String(read.reason));
  for (const end of gitWasFirst ? [read] : [written, read]) if (end.status === 'rejected') throw end.reason;
}

/** Writes the files to `directory/prefix`. */
export function startUnpacking(
  context: Context<unknown>,
  part: ArchivePart,
  directory: string,
  prefix: string,
): Unpacking {
  const git = startArchive(context, part, prefix);
  // Larger records, and no change of owner from root to root, spare a third of tar's time.
  const args = ['-xf', '-', '--blocking-factor=128', '--no-same-owner'];
  const tar = context.start('tar', args, { cwd: directory, stdin: git.stdout, env: plainTar });
  git.stdout.destroy();
  const done = outcomeOf(git, tar);
  const ended = done.catch(() => undefined);
  return {
    done,
    stop(): Promise<void> {
      for (const program of [git, tar]) program.kill();
      return ended;
    },
  };
}
