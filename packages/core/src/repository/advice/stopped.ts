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

function explainBisection({ gitDir }: Repository): Advice | undefined {
  return existsSync(join(gitDir, 'BISECT_LOG'))
    ? { message: "A 'git bisect' is not finished", remedy: "End it with 'git bisect reset'." }
    : undefined;
}

/** Why HEAD is on no branch, if a git command is the reason. */
export function explainDetachedHead(repository: Repository): Advice | undefined {
  return explainStoppedCommand(repository) ?? explainBisection(repository);
}
