import {
  accessSync,
  constants,
  createReadStream,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  type BigIntStats,
} from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, GbpError } from './errors.ts';

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Node makes no longer string. */
const mostBytes = 2 ** 29 - 24;

export function readIfPresent(path: string | Buffer): Buffer | undefined {
  const stats = unlessAbsent(() => statSync(path, { throwIfNoEntry: false }));
  if (stats && stats.size > mostBytes) {
    throw new GbpError(
      'file-too-big',
      `'${String(path)}' has ${stats.size} bytes, and a file of its kind must stay below 512 MiB`,
      'Check that it is the right file.',
    );
  }
  return stats && unlessAbsent(() => readFileSync(path));
}

export function lstatIfPresent(path: string | Buffer): BigIntStats | undefined {
  return unlessAbsent(() => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
}

/** It follows links. */
export function isDirectory(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Whether the user may write in this directory, or make it. */
export function isWritableFolder(path: string): boolean {
  if (!existsSync(path)) return isWritableFolder(dirname(path));
  try {
    accessSync(path, constants.W_OK);
    return isDirectory(path);
  } catch {
    return false;
  }
}

/** The names in a directory, sorted; none if there is no such directory. */
export function namesIn(directory: string): string[] {
  return unlessAbsent(() => readdirSync(directory).sort()) ?? [];
}

/** A JSON object whose `format` is 1. An unreadable or damaged file, or another format, counts as no record. */
export function readJsonRecord(path: string): Readonly<Record<string, unknown>> | undefined {
  try {
    const record = JSON.parse(readFileSync(path, 'utf8')) as Record<string, unknown>;
    return record.format === 1 ? record : undefined;
  } catch {
    return undefined;
  }
}

/** `~` and `$VARIABLE` in a path, as gbp expands them. An unset variable stays as written. */
export function expandPath(path: string, env: Readonly<NodeJS.ProcessEnv>): string {
  return path
    .replace(/\$(?:(\w+)|\{(\w+)\})/g, (whole, bare?: string, braced?: string) => env[bare ?? braced ?? ''] ?? whole)
    .replace(/^~(?=\/|$)/, () => env.HOME ?? '~');
}

/** A file's SHA-256 sum, in hexadecimal. */
export async function sha256File(path: string): Promise<string> {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 18 })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Nothing if `read` throws. */
export function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
