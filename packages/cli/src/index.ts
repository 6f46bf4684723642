import { basename } from 'node:path';
import { dispatch } from './dispatch.ts';
import { report } from './report.ts';

/** Runs the command line of this process and sets its exit code. */
export async function main(): Promise<void> {
  const [, executable = 'gbp', ...args] = process.argv;
  const linkedCommand = /^git-(.+)$/.exec(basename(executable))?.[1];
  try {
    process.exitCode = await dispatch(linkedCommand ? [linkedCommand, ...args] : args);
  } catch (error) {
    process.exitCode = report(error);
  }
}
