import { join } from 'node:path';
import { readIfPresent, type Context } from '@gbp-ts/core';

const format = 1;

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
    try {
      const record = JSON.parse(String(readIfPresent(this.pathOf(key)))) as Record<string, unknown>;
      return record.format === format && record.key === key ? (record.value as Value) : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, value: Value): Promise<void> {
    return this.context.effects.writeFile(this.pathOf(key), `${JSON.stringify({ format, key, value })}\n`);
  }

  forget(key: string): Promise<void> {
    return this.context.effects.remove(this.pathOf(key));
  }

  private pathOf(key: string): string {
    return join(this.directory, `${encodeURIComponent(key).slice(-200)}.json`);
  }
}
