import { dirname } from 'node:path';
import { isWithin } from '../effects/confine.ts';
import type { Heading, Journal } from '../effects/journal.ts';
import { tidily } from '../effects/scratch.ts';
import type { Step } from '../effects/steps.ts';
import { attempt } from '../files.ts';
import { isRecord } from './content.ts';
import { fileAway, keepsLog, newOperation, prune, type FilingSettings } from './filing.ts';
import * as operations from './log.ts';

export interface RecorderSettings extends FilingSettings {
  readonly title: string;
  /** The command with its options and arguments. */
  readonly command?: string | undefined;
  /** Such a command stays out of the log, even if it writes its results into the work tree. */
  readonly readOnly?: boolean;
}

const withoutPasswords = (text: string): string => text.replace(/(?<=:\/\/)[^/@\s]+@/g, '');

/** Enters one run's changes in the log of operations. */
export class Recorder {
  readonly root: string | undefined;
  operation = newOperation();
  /** A killed run's entry, which the next transaction finishes, or takes back so that both are forgotten. */
  resumed: { readonly entry: operations.LogEntry; readonly isTakenBack?: boolean } | undefined;
  /** Entries of killed runs of this very command that could not be taken back. */
  readonly passedOver: operations.ReadEntry[] = [];
  /** In a dry run, the paths that would have changed by now. */
  readonly rehearsed = new Set<string>();
  private readonly notes: Step[] = [];
  private last: Journal | undefined;
  private loose: Promise<Journal | undefined> | undefined;

  constructor(readonly settings: RecorderSettings) {
    this.root = settings.root;
  }

  get command(): string {
    return withoutPasswords(this.settings.command ?? this.settings.title);
  }

  repeats({ command, root }: Heading): boolean {
    return command === this.command && root === this.root;
  }

  get knowsOfInterruption(): boolean {
    return this.root !== undefined && operations.hasInterrupted(this.settings.stateDirectory);
  }

  async begin(journal: Journal): Promise<void> {
    const { root, command, operation } = this;
    const repository = root ? this.settings.repository() : undefined;
    const [branch, head] = await Promise.all([repository?.currentBranch(), repository?.resolve('HEAD')]);
    journal.start({ title: this.settings.title, command, operation, time: Date.now(), root, branch, head });
  }

  /** Notes what cannot be undone, in the open journal or else in the run's nearest entry. */
  note(description: string, journal = this.last): void {
    const step = { kind: 'note', text: withoutPasswords(description) } as const;
    if (journal) tidily(() => journal.append(step));
    else this.notes.push(step);
  }

  /** Whether an undo would look at what a change to this file has left there. */
  logs(path: string): boolean {
    return keepsLog(this.settings) && !isRecord(this.settings.repository(), path);
  }

  /** The journal for a change outside any transaction, if it is to the repository or the directory above. */
  async looseJournal(path: string): Promise<Journal | undefined> {
    if (this.settings.readOnly || !this.logs(path)) return undefined;
    const { root, commonDir } = this.settings.repository();
    if (!isWithin(path, root) && !isWithin(path, commonDir) && dirname(path) !== dirname(root)) return undefined;
    const start = async (): Promise<Journal> => {
      const journal = operations.nextEntry(this.settings.stateDirectory, this.operation);
      await this.begin(journal);
      journal.append(...this.notes.splice(0));
      return (this.last = journal);
    };
    // A repository that is read-only has no log.
    return (this.loose ??= start().catch(() => undefined));
  }

  /** Ends a transaction that succeeded. */
  async finish(journal: Journal): Promise<void> {
    const { resumed } = this;
    this.resumed = undefined;
    if (resumed?.isTakenBack) {
      operations.forget(resumed.entry);
      journal.discard(journal.read().steps);
      return;
    }
    if (resumed) this.last = operations.markFinished(resumed.entry);
    const content = journal.read();
    const entry = await fileAway(this.settings, journal, content);
    if (!entry) {
      content.steps.forEach((step) => step.kind === 'note' && this.note(step.text));
      return;
    }
    this.close();
    this.last = entry;
    if (this.notes.length > 0) tidily(() => entry.append(...this.notes.splice(0)));
  }

  /** Ends the entry for changes outside a transaction. */
  close(): void {
    const journal = this.loose && this.last;
    this.loose = undefined;
    if (!journal) return;
    attempt(() => operations.gatherBackups(journal, journal.read().steps));
    attempt(() => prune(this.settings, journal));
  }
}
