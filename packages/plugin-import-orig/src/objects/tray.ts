import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

/** Temporary files that git reads together. They are written over again and again, which is far cheaper than new ones. */
export class Tray {
  /** The files that hold an object now. */
  readonly objects: { readonly path: string; readonly id: string }[] = [];
  bytes = 0;
  private readonly files: number[] = [];
  private length = 0;

  constructor(
    private readonly directory: string,
    private readonly name: string,
  ) {}

  /** Adds to the object that the next `keep` or `drop` ends. */
  append(piece: Buffer): void {
    // On a full disk, a write is first cut short, and only the next one fails.
    for (let done = 0; done < piece.length;) {
      done += writeSync(this.file, piece, done, piece.length - done, this.length + done);
    }
    this.length += piece.length;
  }

  keep(id: string): void {
    ftruncateSync(this.file, this.length);
    this.objects.push({ path: this.path, id });
    this.bytes += this.length;
    this.length = 0;
  }

  drop(): void {
    this.length = 0;
  }

  /** Call it once git has read the files. */
  clear(): void {
    this.objects.length = this.bytes = 0;
  }

  close(): void {
    for (const file of this.files.splice(0)) closeSync(file);
  }

  private get path(): string {
    return join(this.directory, `${this.name}-${this.objects.length}`);
  }

  private get file(): number {
    return (this.files[this.objects.length] ??= openSync(this.path, 'wx'));
  }
}
