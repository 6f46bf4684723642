import { chmodSync, existsSync, realpathSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { lstatIfPresent } from '../files.ts';
import type { Reverting } from '../operations/checkout.ts';
import { commandLine } from '../process/failure.ts';
import { runGitHook } from '../repository/hooks.ts';
import { updateWorkTree } from './checkout.ts';
import { commit, stage } from './commit.ts';
import { FileChanges } from './file-changes.ts';
import { setConfig, setHead, updateRefs, type Changing } from './git-changes.ts';
import { acquireLock } from './lock.ts';
import { isTemporary } from './scratch.ts';
import { placeOf, type EffectSettings } from './settings.ts';
import type { Effects } from './types.ts';

/** A shell runs a trap only when its command has ended, so a builder that gets a signal has time to clean up. */
const patientShell = "trap 'exit 129' HUP; trap 'exit 130' INT; trap 'exit 143' TERM; ";

export function createEffects(settings: EffectSettings): Effects {
  const { title, log, signal, run, scratch, transactions, recorder, repository } = settings;
  let [recorded, performing] = [0, 0];
  const note = (text: string): void => {
    recorded++;
    recorder.note(text, transactions.active);
  };
  const self = (): Reverting => ({ repository: repository(), effects, log, run });
  const change = <Result>(work: (changing: Changing) => Promise<Result>): Promise<Result> =>
    transactions.run((journal) => {
      recorded++;
      return work({ repository: repository(), journal, files: new FileChanges(scratch, journal, true), run, log });
    });

  /** @param directory Where the directory that changes is now, if it may be one. */
  async function changeFile(
    verb: string,
    path: string,
    work: (files: FileChanges) => void,
    directory = path,
  ): Promise<void> {
    signal.throwIfAborted();
    log.debug(`${verb} ${path}`);
    // The directories of a build are too large to keep.
    const isWorthKeeping = !isTemporary(path) && !(performing > 0 && lstatIfPresent(directory)?.isDirectory());
    const journal = transactions.active ?? (isWorthKeeping ? await recorder.looseJournal(path) : undefined);
    if (journal) recorded++;
    work(new FileChanges(scratch, isWorthKeeping ? journal : undefined, recorder.logs(path)));
  }

  const effects: Effects = {
    dryRun: false,
    async perform<Result>(description: string, work: () => Promise<Result> | Result): Promise<Result> {
      signal.throwIfAborted();
      log.debug(description);
      const before = recorded;
      performing++;
      try {
        return await work();
      } finally {
        performing--;
        // Otherwise it only stood for other effects, which speak for themselves.
        if (recorded === before) note(description);
      }
    },
    run: (program, args, options) => (note(`run ${commandLine(program, args)}`), run(program, args, options)),
    shell(command, options) {
      note(`run ${command}`);
      return run('/bin/sh', ['-c', patientShell + command], { live: true, ...options });
    },
    temporaryDirectory: (near) => scratch.directory(near && placeOf(settings, near, true)),

    transaction: (work) => transactions.run(() => work()),
    async withLock<Result>(directory: string, work: () => Promise<Result>): Promise<Result> {
      const lock = await acquireLock(placeOf(settings, directory, true), title, log);
      try {
        return await work();
      } finally {
        lock.release();
      }
    },

    get operation(): string {
      return recorder.operation;
    },
    joinOperation(operation): void {
      recorder.close();
      recorder.operation = operation;
      if (!transactions.isHeldAbove()) transactions.active?.append({ kind: 'join', operation });
    },
    async revertOperation(operation): Promise<void> {
      await (await import('../operations/undo.ts')).reverse(self(), { direction: 'undo', force: true, operation });
    },
    resumeInterrupted: async (ref) =>
      (await import('../operations/resume.ts')).resumeInterrupted(self(), recorder, ref),

    updateRefs: (updates, reason) => change((changing) => updateRefs(changing, updates, reason)),
    updateWorkTree: (from, to, options) =>
      change(async (changing) => {
        await updateWorkTree(changing, from, to);
        if (options?.merge) await runGitHook(changing, 'post-merge', ['0']);
        if (options?.checkout) await runGitHook(changing, 'post-checkout', [from ?? to, to, '1']);
      }),
    resetWorkTree: (to) => change(async () => (await import('../operations/checkout.ts')).resetWorkTree(self(), to)),
    stage: (entries) => change((changing) => stage(changing, entries)),
    setConfig: (key, value) => change((changing) => setConfig(changing, key, [value ?? []].flat())),
    setHead: (branch) => change((changing) => setHead(changing, branch)),
    commit: (request) => change((changing) => commit(changing, request)),
    integrate: (request) => change(async (changing) => (await import('./integrate.ts')).integrate(changing, request)),

    async writeFile(name, content, options = {}): Promise<void> {
      const path = placeOf(settings, name, true);
      const old = existsSync(path) ? statSync(path) : undefined;
      // A rename would destroy it. This way a device or pipe gets the content, and a directory is an error.
      if (old && !old.isFile()) {
        writeFileSync(path, content);
        return;
      }
      const mode = options.mode ?? old?.mode;
      await changeFile('write', path, (files) => {
        // As an editor does, write through a link instead of replacing it.
        files.replace(old ? realpathSync(path) : path, (temporary) => {
          writeFileSync(temporary, content, { flag: 'wx', mode });
          if (mode !== undefined) chmodSync(temporary, mode);
        });
      });
    },
    async move(from, to): Promise<void> {
      const [source, path] = [placeOf(settings, from), placeOf(settings, to)];
      if (source !== path) await changeFile('move to', path, (files) => files.move(source, path), source);
    },
    async symlink(target, name): Promise<void> {
      const path = placeOf(settings, name);
      await changeFile('link', path, (files) => files.replace(path, (temporary) => symlinkSync(target, temporary)));
    },
    async remove(name): Promise<void> {
      const path = placeOf(settings, name);
      if (lstatIfPresent(path)) await changeFile('remove', path, (files) => files.remove(path));
    },
    async makeDirectory(name): Promise<void> {
      const path = placeOf(settings, name, true);
      if (!existsSync(path)) await changeFile('make', path, (files) => files.makeDirectory(path));
    },
  };
  return effects;
}
