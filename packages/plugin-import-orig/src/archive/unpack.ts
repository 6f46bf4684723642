import { closeSync, futimesSync, linkSync, mkdirSync, openSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isUtf8 } from 'node:buffer';
import type { Entries, Entry } from './entry.ts';
import { bytesOf, Layout, parentOf } from './layout.ts';

async function writeContent(path: Buffer, { content, mode, mtime }: Entry): Promise<void> {
  const file = openSync(path, 'wx', (mode & 0o777) | 0o600);
  try {
    for await (const piece of content) writeFileSync(file, piece);
    futimesSync(file, new Date(mtime * 1000), new Date(mtime * 1000));
  } finally {
    closeSync(file);
  }
}

/** Unpacks into an empty temporary directory, and returns the top of the sources there. */
export async function unpack(entries: Entries, archive: string, directory: string): Promise<string> {
  const layout = new Layout(archive);
  const onDisk = (key: string): Buffer => Buffer.concat([Buffer.from(`${directory}/`), bytesOf(key)]);
  for await (const entry of entries) {
    if (entry.type === 'other') continue;
    const key = layout.add(entry);
    mkdirSync(onDisk(entry.type === 'directory' ? key : parentOf(key)), { recursive: true });
    const twin = entry.type === 'hardlink' ? layout.targetOf(entry) : undefined;
    if (entry.type === 'directory' || twin === key) continue;
    // A later entry replaces an earlier one of its name, and is never written through it.
    rmSync(onDisk(key), { force: true });
    if (twin !== undefined) linkSync(onDisk(twin), onDisk(key));
    else if (entry.type === 'symlink') symlinkSync(entry.target, onDisk(key));
    else await writeContent(onDisk(key), entry);
  }
  const top = bytesOf(layout.leadingDirectory ?? '');
  if (!isUtf8(top)) throw layout.refusal(top.toString('latin1'), 'a hook cannot be told a name that is not UTF-8');
  return join(directory, top.toString());
}
