import { existsSync, rmSync } from 'node:fs';
import { errorMessage } from '../errors.ts';
import type { Logger } from '../log/logger.ts';
import type { Repository } from '../repository/types.ts';
import { Journal } from './journal.ts';
import { acquireLock, liveClaims } from './lock.ts';
import { removeTree } from './scratch.ts';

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
  readonly open: (root: string) => Promise<Repository>;
}

export class Transactions {
  private readonly journal: Journal;
  private depth = 0;

  constructor(private readonly settings: TransactionSettings) {
    this.journal = new Journal(settings.stateDirectory);
  }

  /** The journal, while a transaction of ours or of the `gbp` whose hook called us is open. */
  get active(): Journal | undefined {
    return this.depth > 0 || this.isHeldAbove() ? this.journal : undefined;
  }

  /** Undoes a killed run's changes, before a command looks at the repository. */
  async recover(): Promise<void> {
    // In this order, a dead run's claim goes even if it left no journal.
    const abandoned = liveClaims(this.settings.stateDirectory).length === 0 && existsSync(this.journal.directory);
    if (abandoned) await this.run(() => Promise.resolve());
  }

  async run<Result>(work: (journal: Journal) => Promise<Result>): Promise<Result> {
    if (this.active) return this.undoOnFailure(work);
    const { stateDirectory, title, log, env, open } = this.settings;
    const lock = await acquireLock(stateDirectory, title, log);
    const inherited = env[heldLocksVariable];
    try {
      if (existsSync(this.journal.directory)) {
        await (await import('./undo/recover.ts')).recover(this.journal, open, log);
        this.close();
      }
      this.journal.start(title);
      env[heldLocksVariable] = `${inherited ?? ''} ${lock.name}`;
      const start = this.journal.size;
      const result = await this.undoOnFailure(work).catch((error: unknown) => {
        // Steps that could not be undone stay for the next run.
        if (this.journal.size === start) this.close();
        throw error;
      });
      this.close();
      return result;
    } finally {
      env[heldLocksVariable] = inherited;
      lock.release();
    }
  }

  private isHeldAbove(): boolean {
    const held = this.settings.env[heldLocksVariable]?.split(' ');
    if (!held || !existsSync(this.journal.file)) return false;
    return liveClaims(this.settings.stateDirectory).some((claim) => held.includes(claim));
  }

  private async undoOnFailure<Result>(work: (journal: Journal) => Promise<Result>): Promise<Result> {
    const { open, log, signal } = this.settings;
    const start = this.journal.size;
    this.depth++;
    try {
      signal.throwIfAborted();
      const result = await work(this.journal);
      signal.throwIfAborted();
      return result;
    } catch (error) {
      try {
        if (this.journal.size > start)
          await (await import('./undo/recover.ts')).rollBack(this.journal, start, open, log);
      } catch (undoError) {
        log.warn(`Could not undo everything; the next run will: ${errorMessage(undoError)}`);
      }
      throw error;
    } finally {
      this.depth--;
    }
  }

  private close(): void {
    const backups = this.journal
      .read()
      .entries.flatMap(({ step }) => (step.kind === 'file' ? (step.backup ?? []) : []));
    rmSync(this.journal.file, { force: true });
    [...backups, this.journal.directory].forEach(removeTree);
  }
}
