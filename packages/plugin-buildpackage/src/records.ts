import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJsonRecord, type Context } from '@gbp-ts/core';

function isWritable(directory: string): boolean {
  if (!existsSync(directory)) return isWritable(dirname(directory));
  try {
    accessSync(directory, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Small notes that one run leaves for the next, in the git directory. A missing or damaged one is no error.
 * In a read-only repository they last only as long as this object.
 */
export class Records<Value> {
  private place: string;

  constructor(
    private readonly context: Context<unknown>,
    topic: string,
  ) {
    this.place = join(context.repository.commonDir, 'gbp', topic);
  }

  /** Where notes can be written. */
  get directory(): string {
    if (!isWritable(this.place)) this.place = this.context.effects.temporaryDirectory();
    return this.place;
  }

  read(key: string): Value | undefined {
    const record = readJsonRecord(this.pathOf(key, this.place));
    return record?.key === key ? (record.value as Value) : undefined;
  }

  write(key: string, value: Value): Promise<void> {
    return this.context.effects.writeFile(this.pathOf(key), `${JSON.stringify({ format: 1, key, value })}\n`);
  }

  forget(key: string): Promise<void> {
    return this.context.effects.remove(this.pathOf(key));
  }

  private pathOf(key: string, directory = this.directory): string {
    return join(directory, `${encodeURIComponent(key).slice(-200)}.json`);
  }
}
