import { chmodSync, existsSync, realpathSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Logger } from '../log/logger.ts';
import type { Processes } from '../process/types.ts';
import type { Repository } from '../repository/types.ts';
import { FileChanges } from './file-changes.ts';
import { commit, setHead, updateRefs, updateWorkTree } from './git-changes.ts';
import { acquireLock } from './lock.ts';
import type { Scratch } from './scratch.ts';
import type { Transactions } from './transactions.ts';
import type { Effects } from './types.ts';

export interface EffectSettings {
  readonly title: string;
  readonly cwd: string;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly run: Processes['run'];
  readonly scratch: Scratch;
  readonly transactions: Transactions;
  readonly repository: () => Repository;
}

export function createEffects(settings: EffectSettings): Effects {
  const { title, cwd, log, signal, run, scratch, transactions, repository } = settings;

  async function perform<Result>(description: string, work: () => Promise<Result> | Result): Promise<Result> {
    signal.throwIfAborted();
    log.debug(description);
    return await work();
  }
  const changeFile = (verb: string, path: string, change: (files: FileChanges, path: string) => void): Promise<void> =>
    perform(`${verb} ${path}`, () => {
      change(new FileChanges(scratch, transactions.active), resolve(cwd, path));
    });

  return {
    dryRun: false,
    perform,
    run,
    shell: (command, options) => run('/bin/sh', ['-c', command], { live: true, ...options }),
    temporaryDirectory: (near) => scratch.directory(near && resolve(cwd, near)),

    transaction: (work) => transactions.run(() => work()),
    async withLock<Result>(directory: string, work: () => Promise<Result>): Promise<Result> {
      const lock = await acquireLock(resolve(cwd, directory), title, log);
      try {
        return await work();
      } finally {
        lock.release();
      }
    },

    updateRefs: (updates, reason) => transactions.run((journal) => updateRefs(repository(), journal, updates, reason)),
    updateWorkTree: (from, to) => transactions.run((journal) => updateWorkTree(repository(), journal, log, from, to)),
    setHead: (branch) => transactions.run((journal) => setHead(repository(), journal, branch)),
    commit: (request) => transactions.run((journal) => commit(repository(), journal, request)),
    integrate: (request) =>
      transactions.run(async (journal) =>
        (await import('./integrate.ts')).integrate(repository(), journal, { run, log }, request),
      ),

    writeFile: (path, content, options = {}) =>
      changeFile('write', path, (files, absolute) => {
        const old = existsSync(absolute) ? statSync(absolute) : undefined;
        if (old && !old.isFile()) {
          // A rename would destroy it. This way a device or pipe gets the content, and a directory is an error.
          writeFileSync(absolute, content);
          return;
        }
        const mode = options.mode ?? old?.mode;
        // As an editor does, write through a link instead of replacing it.
        files.replace(old ? realpathSync(absolute) : absolute, (temporary) => {
          writeFileSync(temporary, content, { flag: 'wx', mode });
          if (mode !== undefined) chmodSync(temporary, mode);
        });
      }),
    move: (source, path) =>
      changeFile('move to', path, (files, absolute) => {
        if (resolve(cwd, source) !== absolute) files.move(resolve(cwd, source), absolute);
      }),
    symlink: (target, path) =>
      changeFile('link', path, (files, absolute) => {
        files.replace(absolute, (temporary) => {
          symlinkSync(target, temporary);
        });
      }),
    remove: (path) =>
      changeFile('remove', path, (files, absolute) => {
        files.remove(absolute);
      }),
    makeDirectory: (path) =>
      changeFile('make', path, (files, absolute) => {
        files.makeDirectory(absolute);
      }),
  };
}
