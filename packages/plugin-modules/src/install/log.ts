import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorMessage, type Context, type Logger } from '@gbp-ts/core';

/**
 * Runs `work` with a logger that also writes to the file, line by line, so that even a killed install leaves its
 * story. A dry run keeps no file.
 */
export async function withLogFile(
  { effects, log }: Context<unknown>,
  file: string,
  work: (log: Logger) => Promise<void>,
): Promise<void> {
  const isKept = await effects.perform(`keep a log in ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, '');
    return true;
  });
  const keep = (message: string): void => {
    if (isKept) appendFileSync(file, `${new Date().toISOString()} ${message}\n`);
  };
  const alsoKept = (level: 'info' | 'warn'): ((message: string) => void) => {
    return (message) => {
      log[level](message);
      keep(message);
    };
  };
  try {
    await work({ ...log, info: alsoKept('info'), warn: alsoKept('warn') });
  } catch (error) {
    keep(`Failed: ${errorMessage(error)}`);
    if (isKept) log.info(`The log is ${file}`);
    throw error;
  }
}
