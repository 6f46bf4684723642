import { createWriteStream, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { errorCode, errorMessage, GbpError, utf8OrLatin1, type Environment } from '@gbp-ts/core';
import { ArchiveLimits } from '@gbp-ts/core/tarball';
import { openPromise, validateFileName, type Entry, type ZipFile } from 'yauzl';

const [typeBits, linkType] = [0o170000, 0o120000];

/** Java's `jar` and Info-ZIP both write UTF-8 names, whatever they flag. */
function nameOf(entry: Entry): string {
  const name = utf8OrLatin1(entry.fileNameRaw).replaceAll('\\', '/');
  const problem = validateFileName(name);
  if (problem) throw new Error(problem);
  return name;
}

/** Only leading `..` are allowed, since one after a link would start from wherever that link leads. */
function staysInside(name: string, target: string): boolean {
  const descends = !target
    .replace(/^(\.\.?(\/|$))+/, '')
    .split('/')
    .includes('..');
  return descends && !target.startsWith('/') && !/^\.\.(\/|$)/.test(normalize(join(dirname(name), target)));
}

async function unpack(zip: ZipFile, directory: string, limits: ArchiveLimits): Promise<void> {
  const links = new Map<string, string>();
  for await (const entry of zip.eachEntry()) {
    const name = nameOf(entry);
    const mode = entry.externalFileAttributes >>> 16;
    const path = join(directory, name);
    limits.addEntry(Buffer.from(name), entry.uncompressedSize);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (name.endsWith('/')) continue;
    const content = await zip.openReadStreamPromise(entry);
    if ((mode & typeBits) === linkType && entry.uncompressedSize < 4096) links.set(name, String(await buffer(content)));
    // A file stays as private and as executable as it was packed, and its owner can always fill in its tokens.
    else await pipeline(content, createWriteStream(path, { mode: ((mode || 0o666) & 0o777) | 0o600 }));
  }
  // Links come last, so that no file is written through one.
  for (const [name, target] of links) {
    if (!staysInside(name, target)) throw new Error(`the link ${name} leads outside, to ${target}`);
    symlinkSync(target, join(directory, name));
  }
}

/** @param label Names the archive in errors. */
export async function unzip(file: string, directory: string, label: string, env: Environment): Promise<void> {
  try {
    const zip = await openPromise(file, { decodeStrings: false });
    await unpack(zip, directory, new ArchiveLimits(env, label, statSync(file).size));
  } catch (cause) {
    if (cause instanceof GbpError || ['ENOSPC', 'EDQUOT', 'EACCES'].includes(errorCode(cause) ?? '')) throw cause;
    const problem = `Cannot unpack ${label}: ${errorMessage(cause)}`;
    throw new GbpError('bad-resources-zip', problem, "Mend the module's build, and release it again.", { cause });
  }
}
