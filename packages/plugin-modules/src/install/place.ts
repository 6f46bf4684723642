import { existsSync, readlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { lstatIfPresent, type Effects } from '@gbp-ts/core';
import { formatRecord, readRecord } from '@gbp-ts/plugin-release/api';
import { damagedRecord } from '../store/build-record.ts';

/** One prepared copy of a revision. */
export interface Instance {
  /** Its folder's name under `versions/`. */
  readonly name: string;
  readonly revision: string;
  /** The instance that it replaced, to which a rollback returns. */
  readonly previous: string | undefined;
}

const instanceFile = '.instance.ini';

/** `INSTALLDIR/MODULE/ENV`. All its state hangs on the link `current`, so one rename switches it. */
export class Place {
  readonly current: string;
  /** Names the instance that is being prepared, so that the next run can remove what a killed one left. */
  private readonly pending: string;
  /** Names a rollback's instance until all is done, so that running it again does not go back once more. */
  private readonly rollback: string;

  constructor(
    readonly directory: string,
    private readonly effects: Effects,
  ) {
    this.current = join(directory, 'current');
    this.pending = join(directory, '.pending');
    this.rollback = join(directory, '.rollback');
  }

  pathOf(name: string): string {
    return join(this.directory, 'versions', name);
  }

  instance(name: string | undefined): Instance | undefined {
    if (name === undefined || !existsSync(this.pathOf(name))) return undefined;
    const file = join(this.pathOf(name), instanceFile);
    const { revision, previous } = readRecord(file)?.instance ?? {};
    if (!revision) throw damagedRecord(file);
    return { name, revision, previous };
  }

  currentInstance(): Instance | undefined {
    return this.instance(this.targetOf(this.current));
  }

  /** An instance is never changed, so installing a revision again makes another. */
  freeName(revision: string): string {
    let name = revision;
    for (let copy = 2; lstatIfPresent(this.pathOf(name)); copy++) name = `${revision}.${copy}`;
    return name;
  }

  /** Moves a prepared folder into place, lets `finish` work there, and only then switches to it. */
  async add({ name, revision, previous }: Instance, prepared: string, finish: () => Promise<void>): Promise<void> {
    const { effects } = this;
    await effects.symlink(join('versions', name), this.pending);
    try {
      await effects.move(prepared, this.pathOf(name));
      await finish();
      await effects.writeFile(
        join(this.pathOf(name), instanceFile),
        formatRecord({ instance: { revision, previous } }),
      );
      await this.switchTo(name);
    } finally {
      await this.tidy();
    }
  }

  async rollBackTo(name: string): Promise<void> {
    await this.effects.symlink(join('versions', name), this.rollback);
    await this.switchTo(name);
  }

  /** The instance that a rollback switched to, if it then stopped. */
  unfinishedRollback(): Instance | undefined {
    const name = this.targetOf(this.rollback);
    return name === this.targetOf(this.current) ? this.instance(name) : undefined;
  }

  forgetRollback(): Promise<void> {
    return this.effects.remove(this.rollback);
  }

  /** Removes an instance that was never switched to. */
  async tidy(): Promise<void> {
    const pending = this.targetOf(this.pending);
    if (pending && pending !== this.targetOf(this.current)) await this.effects.remove(this.pathOf(pending));
    await this.effects.remove(this.pending);
  }

  private switchTo(name: string): Promise<void> {
    return this.effects.symlink(join('versions', name), this.current);
  }

  private targetOf(link: string): string | undefined {
    return lstatIfPresent(link)?.isSymbolicLink() ? basename(readlinkSync(link)) : undefined;
  }
}
