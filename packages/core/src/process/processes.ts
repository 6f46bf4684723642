import { resolve } from 'node:path';
import type { Logger } from '../log/logger.ts';
import { withoutProgress } from '../log/progress.ts';
import { commandLine } from './failure.ts';
import { collect, startProcess, type Launch, type Watcher } from './start.ts';
import type { Environment, Processes, ProcessOptions, ProcessResult, RunningProcess } from './types.ts';

export interface ProcessSettings {
  readonly cwd: string;
  /** Read at each start, so a later change to it reaches later children. */
  readonly env: Environment;
  readonly log: Logger;
  readonly signal: AbortSignal;
  /** Sends a live program's output to standard error, as `--json` needs. */
  readonly reserveStdout?: boolean;
  readonly watch?: Watcher | undefined;
}

export function createProcesses({ cwd, env, log, signal, reserveStdout, watch }: ProcessSettings): Processes {
  function prepare(program: string, args: readonly string[], options: ProcessOptions): Launch {
    signal.throwIfAborted();
    log.debug(commandLine(program, args));
    return {
      cwd: resolve(cwd, options.cwd ?? '.'),
      env: { ...(options.inheritEnv === false ? {} : env), ...options.env },
      watch,
    };
  }

  return {
    async run(program, args, options = {}): Promise<ProcessResult> {
      const launch = { ...options, ...prepare(program, args, options) };
      if (!options.live) return (await import('./capture.ts')).capture(program, args, launch);
      const stdin = options.input === undefined ? 'inherit' : undefined;
      const live = { ...launch, stdin, stdout: reserveStdout ? 2 : 'inherit', stderr: 'inherit' } as const;
      return withoutProgress(() => collect(startProcess(program, args, live), options.input));
    },
    start(program, args, options = {}): RunningProcess {
      return startProcess(program, args, { ...options, ...prepare(program, args, options) });
    },
  };
}
