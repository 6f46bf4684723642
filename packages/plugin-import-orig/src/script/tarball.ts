import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { GbpError } from '@gbp-ts/core';
import { origName, writeTarball } from '@gbp-ts/core/tarball';
import { readEntries } from '../archive/entries.ts';
import type { Release } from '../orig/identify.ts';
import { isPackageName } from '../orig/names.ts';
import { localSource, type Source } from '../orig/obtain.ts';
import type { ScriptContext } from './options.ts';
import type { Script } from './fetch.ts';
import { packageRoot } from './settings.ts';

/** The start of 2000. It is fixed so that the bytes are, and not 1970 because Debian's archive rejects files that old. */
const mtime = 946_684_800;

export function releaseOf({ fileName, version }: Script, packageName: string | undefined): Release {
  const source = packageName ?? fileName.toLowerCase().replace(/[^a-z\d.+]+/g, '-');
  if (isPackageName(source)) return { source, version };
  throw new GbpError(
    'bad-script-name',
    `'${fileName}' cannot be the name of a package`,
    'Write a debian/changelog that names it.',
  );
}

async function holdsOnly(context: ScriptContext, tarball: string, { fileName, content }: Script): Promise<boolean> {
  const matches: boolean[] = [];
  for await (const entry of readEntries(context, tarball)) {
    if (entry.type === 'directory') continue;
    const isAlike = `/${String(entry.path)}`.endsWith(`/${fileName}`) && entry.size === content.length;
    matches.push(isAlike && content.equals(await buffer(entry.content)));
  }
  return matches.length === 1 && matches.every(Boolean);
}

export function changedScript(name: string, version: string, where: string): GbpError {
  return new GbpError(
    'script-changed',
    `'${name}' has changed, but its version is still ${version}: it differs from ${where}`,
    `Give the new content a version of its own, such as -u ${version}+1, and tell its author.`,
  );
}

/** A tarball that exists may have been uploaded, so it is never replaced. */
export async function wrapScript(context: ScriptContext, script: Script, release: Release): Promise<Source> {
  const name = origName({ ...release, compression: 'gzip' });
  const home = join(dirname(packageRoot(context)), name);
  if (existsSync(home)) {
    if (await holdsOnly(context, home, script)) return localSource(home);
    throw changedScript(script.fileName, release.version, `what ${home} holds`);
  }
  const path = join(context.effects.temporaryDirectory(dirname(home)), name);
  const top = `${release.source}-${release.version}`;
  const entries = [
    { path: top, type: 'directory' },
    { path: `${top}/${script.fileName}`, content: script.content, mode: 0o755 },
  ] as const;
  await writeTarball(context, path, entries, { compression: 'gzip', level: 9, mtime });
  return { path, home, placements: [{ file: path, path: home }] };
}
