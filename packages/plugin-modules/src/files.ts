import { lstatSync, readdirSync } from 'node:fs';

export function pathIn(directory: string | Buffer, name: Buffer): Buffer {
  return Buffer.concat([Buffer.from(directory), Buffer.from('/'), name]);
}

/** The plain files below a folder, relative to it. Links are not followed, nor folders named in `skipped`. */
export function filesUnder(directory: string | Buffer, skipped: readonly string[] = []): Buffer[] {
  const names = readdirSync(directory, 'buffer').sort((a, b) => a.compare(b));
  return names.flatMap((name) => {
    const stats = lstatSync(pathIn(directory, name));
    if (stats.isFile()) return [name];
    if (!stats.isDirectory() || skipped.includes(String(name))) return [];
    return filesUnder(pathIn(directory, name), skipped).map((below) => pathIn(name, below));
  });
}
