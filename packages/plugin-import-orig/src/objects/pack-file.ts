import { createHash } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fsync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { packIndex, type PackedObject } from './pack-index.ts';

export type ObjectType = 'tree' | 'blob';

const typeNumbers = { tree: 2, blob: 3 };
const signature = 'PACK\0\0\0\x02';
const headerLength = signature.length + 4;

/** The type and four bits of the size, then seven bits in each further byte. */
function objectHeader(type: ObjectType, size: number): Buffer {
  const bytes = [(typeNumbers[type] << 4) + (size % 16)];
  for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 128)) bytes.push(rest % 128);
  return Buffer.from(bytes.map((byte, index) => (index < bytes.length - 1 ? byte | 0x80 : byte)));
}

/** A git pack without deltas, as gitformat-pack(5) describes it. Git sees nothing of it before `install`. */
export class PackFile {
  private readonly files: Record<'pack' | 'idx', number>;
  private readonly objects: PackedObject[] = [];
  private readonly batch = Buffer.allocUnsafe(1 << 18);
  private batched = 0;
  private written = headerLength;
  private current = { offset: 0, crc: 0 };

  /** @param directory A temporary one, on the repository's file system. */
  constructor(
    private readonly directory: string,
    private readonly algorithm: string,
  ) {
    this.files = { pack: openSync(join(directory, 'pack'), 'wx+'), idx: openSync(join(directory, 'idx'), 'wx') };
  }

  startObject(type: ObjectType, size: number): void {
    this.current = { offset: this.written + this.batched, crc: 0 };
    this.addDeflated(objectHeader(type, size));
  }

  addDeflated(bytes: Buffer): void {
    this.current.crc = crc32(bytes, this.current.crc);
    for (let done = 0; done < bytes.length;) {
      const copied = bytes.copy(this.batch, this.batched, done);
      done += copied;
      this.batched += copied;
      if (this.batched === this.batch.length) this.flush();
    }
  }

  endObject(id: string): void {
    this.objects.push({ id, ...this.current });
  }

  dropObject(): void {
    this.flush();
    this.written = this.current.offset;
    ftruncateSync(this.files.pack, this.written);
  }

  /** Moves the pack into a repository's `objects/pack`. */
  async install(destination: string): Promise<void> {
    if (this.objects.length === 0) return;
    const checksum = this.seal();
    writeFileSync(this.files.idx, packIndex(this.objects, checksum, this.algorithm));
    mkdirSync(destination, { recursive: true });
    // Git gave the directory the permissions that core.sharedRepository asks for.
    const mode = statSync(destination).mode & 0o444;
    for (const file of Object.values(this.files)) fchmodSync(file, mode);
    await Promise.all(Object.values(this.files).map((file) => promisify(fsync)(file)));
    // Git finds a pack by its index, so that goes last.
    for (const part of ['pack', 'idx']) {
      renameSync(join(this.directory, part), join(destination, `pack-${checksum.toString('hex')}.${part}`));
    }
  }

  close(): void {
    for (const file of Object.values(this.files)) closeSync(file);
  }

  /** The checksum covers the header, which counts the objects, so the pack is read again. */
  private seal(): Buffer {
    this.flush();
    const header = Buffer.alloc(headerLength, signature, 'latin1');
    header.writeUInt32BE(this.objects.length, signature.length);
    this.writeAt(0, header);
    const hash = createHash(this.algorithm);
    for (let at = 0, length; (length = readSync(this.files.pack, this.batch, { position: at })) > 0; at += length) {
      hash.update(this.batch.subarray(0, length));
    }
    const checksum = hash.digest();
    this.writeAt(this.written, checksum);
    return checksum;
  }

  private flush(): void {
    this.writeAt(this.written, this.batch.subarray(0, this.batched));
    this.written += this.batched;
    this.batched = 0;
  }

  /** On a full disk, a write is first cut short, and only the next one fails. */
  private writeAt(position: number, bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.files.pack, bytes, done, bytes.length - done, position + done);
    }
  }
}
