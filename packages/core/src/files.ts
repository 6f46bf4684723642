import { createReadStream, lstatSync, readFileSync, type BigIntStats } from 'node:fs';
import { errorCode } from './errors.ts';

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function readIfPresent(path: string | Buffer): Buffer | undefined {
  return unlessAbsent(() => readFileSync(path));
}

export function lstatIfPresent(path: string | Buffer): BigIntStats | undefined {
  return unlessAbsent(() => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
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
