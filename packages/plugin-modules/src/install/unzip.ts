import { createWriteStream, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GbpError, utf8OrLatin1, type Context } from '@gbp-ts/core';
import { readZip } from '@gbp-ts/core/tarball';

const climbs = (path: string): boolean => path.split('/').includes('..');

/** Only leading `..` are allowed, since one after a link would start from wherever that link leads. */
function staysInside(link: string, target: string): boolean {
  const descends = !climbs(target.replace(/^(\.\.?(\/|$))+/, ''));
  return descends && !target.startsWith('/') && !climbs(normalize(join(dirname(link), target)));
}

function unusable(label: string, problem: string): GbpError {
  const remedy = "Mend the module's build, and release it again.";
  return new GbpError('bad-resources-zip', `Cannot unpack ${label}: ${problem}`, remedy);
}

async function unpack(context: Context<unknown>, file: string, directory: string, label: string): Promise<void> {
  const links = new Map<string, string>();
  for await (const { path: stored, type, mode, target, content } of readZip(context, file)) {
    const name = utf8OrLatin1(stored);
    if (name.startsWith('/') || name.includes('\0') || climbs(name)) throw unusable(label, `${name} lies outside`);
    const path = join(directory, name);
    mkdirSync(type === 'directory' ? path : dirname(path), { recursive: true });
    if (type === 'symlink') links.set(name, utf8OrLatin1(target));
    // A file stays as private and as executable as it was packed, and its owner can always fill in its tokens.
    if (type === 'file') await pipeline(content, createWriteStream(path, { mode: mode | 0o600 }));
  }
  // Links come last, so that no file is written through one.
  for (const [name, target] of links) {
    if (target.includes('\0') || !staysInside(name, target)) throw unusable(label, `the link ${name} leads outside`);
    symlinkSync(target, join(directory, name));
  }
}

/** @param label Names the archive in errors. */
export async function unzip(context: Context<unknown>, file: string, directory: string, label: string): Promise<void> {
  try {
    await unpack(context, file, directory, label);
  } catch (error) {
    throw error instanceof GbpError && error.code === 'zip-unreadable' ? unusable(label, error.message) : error;
  }
}
