import { join } from 'node:path';
import { readJsonRecord, type Context } from '@gbp-ts/core';

/** Small notes that one run leaves for the next, in the git directory. A missing or damaged one is no error. */
export class Records<Value> {
  readonly directory: string;

  constructor(
    private readonly context: Context<unknown>,
    topic: string,
  ) {
    this.directory = join(context.repository.commonDir, 'gbp', topic);
  }

  read(key: string): Value | undefined {
    const record = readJsonRecord(this.pathOf(key));
    return record?.key === key ? (record.value as Value) : undefined;
  }

  write(key: string, value: Value): Promise<void> {
    return this.context.effects.writeFile(this.pathOf(key), `${JSON.stringify({ format: 1, key, value })}\n`);
  }

  forget(key: string): Promise<void> {
    return this.context.effects.remove(this.pathOf(key));
  }

  private pathOf(key: string): string {
    return join(this.directory, `${encodeURIComponent(key).slice(-200)}.json`);
  }
}
