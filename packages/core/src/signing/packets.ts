import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import type { Message } from 'openpgp';
import { decodeText } from '../text/decode.ts';

export type OpenPgp = typeof import('openpgp');

/** The library takes some 100 ms to load, and most runs need no signature. */
export function loadOpenPgp(): Promise<OpenPgp> {
  return import('openpgp');
}

/** The packets of each armored block in a text. A binary file is one block. */
export function blocksOf(bytes: Buffer): Buffer[] {
  if (!bytes.includes('-----BEGIN PGP ') && !bytes.includes(Buffer.from('BEGIN PGP', 'utf16le'))) return [bytes];
  const blocks: Buffer[] = [];
  let body: string[] | undefined;
  for (const raw of decodeText(bytes).split('\n')) {
    const line = raw.trim();
    if (body && line.startsWith('-----END PGP ')) blocks.push(Buffer.from(body.join(''), 'base64'));
    if (line.startsWith('-----')) body = line.includes('-----BEGIN PGP ') ? [] : undefined;
    // Headers have a colon, and the checksum starts with an equals sign.
    else if (!line.includes(':') && !line.startsWith('=')) body?.push(line);
  }
  return blocks;
}

/** People paste several blocks into one keyring, with notes between them, and the library would read the first alone. */
export function packetsOf(bytes: Buffer): Uint8Array {
  return Buffer.concat(blocksOf(bytes));
}

/** A file as a message that is read piece by piece. */
export function streamedMessage(openpgp: OpenPgp, file: string): Promise<Message<ReadableStream<Uint8Array>>> {
  const binary = Readable.toWeb(createReadStream(file, { highWaterMark: 1 << 18 })) as ReadableStream<Uint8Array>;
  return openpgp.createMessage({ binary });
}

/** Reads a message's content to its end, which is what makes the library hash it. */
export function drain(content: unknown): Promise<void> {
  return (content as ReadableStream).pipeTo(new WritableStream());
}
