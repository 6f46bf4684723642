import { accessSync, constants, existsSync } from 'node:fs';
import { errorMessage } from '../errors.ts';
import { attempt } from '../files.ts';
import type { Logger } from '../log/logger.ts';
import type { Recorder } from '../operations/recorder.ts';
import type { Repository } from '../repository/types.ts';
import { Journal } from './journal.ts';
import { acquireLock, liveClaims } from './lock.ts';
import { isChange } from './steps.ts';

/** Names the locks that this process's ancestors hold. It is not `GBP_*`, since those are the hooks' interface. */
export const heldLocksVariable = 'GBPTS_LOCKS';

export interface TransactionSettings {
  /** The command, for whoever finds the lock taken. */
  readonly title: string;
  readonly stateDirectory: string;
  /** The environment of our children, which a transaction changes while it lasts. */
  readonly env: Record<string, string | undefined>;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly recorder: Recorder;
  readonly open: (root: string) => Promise<Repository>;
}

export class Transactions {
  private readonly journal: Journal;
  private depth = 0;
  /** The failure for which the user has been told of an undo. */
  private announced: unknown;

  constructor(private readonly settings: TransactionSettings) {
    this.journal = new Journal(settings.stateDirectory);
  }

  /** The journal, while a transaction of ours or of the `gbp` whose hook called us is open. */
  get active(): Journal | undefined {
    return this.depth > 0 || this.isHeldAbove() ? this.journal : undefined;
  }

  /** Deals with a killed run's journal, before a command looks at the repository. */
  async recover(): Promise<void> {
    // In a repository that is read-only to us, it is for whoever can write there.
    if (!attempt(() => (accessSync(this.settings.stateDirectory, constants.W_OK), true))) return;
    // In this order, a dead run's claim goes even if it left no journal.
    const abandoned = liveClaims(this.settings.stateDirectory).length === 0 && existsSync(this.journal.directory);
    if (abandoned) await this.run(() => Promise.resolve());
  }

  /** A dry run recovers nothing, so it may start from another state than the real run. */
  warnIfAbandoned(): void {
    const { stateDirectory, log } = this.settings;
    const content = attempt(() => this.journal.read());
    if (!content?.steps.some(isChange) || liveClaims(stateDirectory, true).length > 0) return;
    log.warn(
      `'${content.command ?? content.title}' was interrupted, and a real run would deal with that first. For a true preview, run 'gbp undo --list' before`,
    );
  }

  async run<Result>(work: (journal: Journal) => Promise<Result>): Promise<Result> {
    if (this.active) return this.undoOnFailure(work);
    const { stateDirectory, title, log, env, recorder } = this.settings;
    const lock = await acquireLock(stateDirectory, title, log);
    const inherited = env[heldLocksVariable];
    try {
      if (existsSync(this.journal.directory))
        await (await import('./undo/recover.ts')).recover(this.journal, this.settings);
      await recorder.begin(this.journal);
      env[heldLocksVariable] = `${inherited ?? ''} ${lock.name}`;
      const start = this.journal.size;
      const result = await this.undoOnFailure(work).catch((error: unknown) => {
        // With steps that could not be undone, the next run takes it for a killed run's.
        if (this.journal.size === start) this.journal.discard([]);
        throw error;
      });
      await recorder.finish(this.journal);
      return result;
    } finally {
      env[heldLocksVariable] = inherited;
      lock.release();
    }
  }

  isHeldAbove(): boolean {
    const held = this.depth === 0 && this.settings.env[heldLocksVariable]?.split(' ');
    if (!held || !existsSync(this.journal.file)) return false;
    return liveClaims(this.settings.stateDirectory).some((claim) => held.includes(claim));
  }

  private async undoOnFailure<Result>(work: (journal: Journal) => Promise<Result>): Promise<Result> {
    const { log, signal } = this.settings;
    const start = this.journal.size;
    this.depth++;
    try {
      signal.throwIfAborted();
      const result = await work(this.journal);
      signal.throwIfAborted();
      return result;
    } catch (error) {
      const announce = (): void => {
        if (this.announced !== error) log.warn('Undoing the changes of this run');
        this.announced = error;
      };
      try {
        if (this.journal.size > start)
          await (await import('./undo/undo.ts')).rollBack(this.journal, start, { ...this.settings, announce });
      } catch (undoError) {
        log.warn(`Could not undo everything: ${errorMessage(undoError)}`);
      }
      throw error;
    } finally {
      this.depth--;
    }
  }
}
