import { fstatSync, writeSync } from 'node:fs';
import { errorCode } from '../errors.ts';

/** Writes at once, so that our lines and a child's stay in order. It also spares loading Node's streams. */
export function writeTo(descriptor: 1 | 2, data: string | Buffer): void {
  let rest = typeof data === 'string' ? Buffer.from(data) : data;
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      // A reader that left, such as `head`, must not stop a change half way.
      if (errorCode(error) === 'EPIPE' || errorCode(error) === 'EIO') return;
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  // After a plain stat of a pipe, Node's next `require` fails to follow links, and loads a module a second time.
  return (
    fstatSync(descriptor, { bigint: true }).isCharacterDevice() &&
    process.getBuiltinModule('node:tty').isatty(descriptor)
  );
}

const statusInterval = 100;
let statusShownAt: number | undefined;
let showsStatus: boolean | undefined;

/** Rewrites the terminal's last line. A line that wrapped could not be rewritten, so its middle gives way. */
export function showStatus(status: string): void {
  if (Date.now() - (statusShownAt ?? 0) < statusInterval) return;
  if (!(showsStatus ??= process.env.TERM !== 'dumb' && isTerminal(2))) return;
  statusShownAt = Date.now();
  const room = (process.stderr.columns || 80) - 1;
  const text = status.replace(/\p{Cc}/gu, '?');
  const start = Math.floor(room / 3);
  const line = text.length > room ? `${text.slice(0, start)}…${text.slice(start + 1 - room)}` : text;
  writeTo(2, `\r\x1b[K${line}`);
}

export function clearStatus(): void {
  if (statusShownAt !== undefined) writeTo(2, '\r\x1b[K');
  statusShownAt = undefined;
}
