import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { displayUrl, download, fileNameOfUrl, isUrl } from '@gbp-ts/core/download';
import { requireUpstreamVersion } from '../history/tag.ts';
import { readWhole } from '../whole-file.ts';
import type { ScriptContext } from './options.ts';
import { findVersion } from './version.ts';

export interface Script {
  /** Its URL or absolute path. */
  readonly address: string;
  readonly fileName: string;
  readonly content: Buffer;
  readonly version: string;
}

async function readScript(context: ScriptContext, address: string): Promise<Buffer> {
  let path = address;
  if (isUrl(address)) {
    path = join(context.effects.temporaryDirectory(), 'script');
    context.log.info(`Downloading ${displayUrl(address)}`);
    await download(context, address, path, { timeout: context.options['download-timeout'] });
  } else if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new GbpError('no-such-script', `There is no file '${path}'`, "Give the script's path or URL.");
  }
  const content = readWhole(context, path, displayUrl(address));
  const start = content.toString('latin1', 0, 512);
  const kinds = {
    empty: /^$/,
    'an HTML page': /^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i,
    'an archive': /^(\p{Cc}\x8b|\xfd7zXZ|BZh\d1AY)/u,
  };
  const [kind] = Object.entries(kinds).find(([, pattern]) => pattern.test(start)) ?? [];
  if (!kind) return content;
  throw new GbpError(
    'not-a-script',
    `'${displayUrl(address)}' is not a script: it is ${kind}`,
    'Give the address of the file itself.',
  );
}

export async function fetchScript(context: ScriptContext, address: string): Promise<Script> {
  const fileName = isUrl(address) ? fileNameOfUrl(address) : basename(address);
  const content = await readScript(context, address);
  const version = context.options['upstream-version'] || (await findVersion(context, fileName, content));
  return { address, fileName, content, version: requireUpstreamVersion(version) };
}
