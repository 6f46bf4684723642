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
