import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from '../types.ts';
import { unfinishedCommand } from '../unfinished.ts';

export interface Advice {
  readonly message: string;
  readonly remedy: string;
}

/** A git command that waits for the user explains both a detached HEAD and changed files, so it is asked about first. */
export function explainStoppedCommand(repository: Repository): Advice | undefined {
  const command = unfinishedCommand(repository);
  return command === undefined
    ? undefined
    : {
        message: `A 'git ${command}' is not finished`,
        remedy: `Run 'git ${command} --continue' or 'git ${command} --abort' first.`,
      };
}

export function explainBisection({ gitDir }: Repository): Advice | undefined {
  return existsSync(join(gitDir, 'BISECT_LOG'))
    ? { message: "A 'git bisect' is not finished", remedy: "End it with 'git bisect reset'." }
    : undefined;
}
