import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { decodeText, GbpError, isSafeMode } from '@gbp-ts/core';
import { displayUrl, download, fileNameOfUrl, isUrl } from '@gbp-ts/core/download';
import { requireUpstreamVersion } from '../history/tag.ts';
import type { ScriptContext } from './command.ts';
import { matchVersion, printedVersion, statedVersion } from './version.ts';

export interface Script {
  /** Its URL or absolute path. */
  readonly address: string;
  readonly fileName: string;
  readonly content: Buffer;
  readonly version: string;
}

/** Both commands wrap a script alike, so `import-orig` also reads the section of `get-orig-source`. */
export function scriptSetting(
  context: ScriptContext,
  option: 'script-url' | 'version-regex' | 'version-command',
): string {
  const setting = context.origin(option) === 'default' ? context.config.get('get-orig-source', option) : undefined;
  const isDistrusted = option === 'version-command' && setting?.tracked && isSafeMode(context.env);
  return setting && !isDistrusted ? setting.value : context.options[option];
}

/** The top of the package, which need not be a repository yet. */
export const packageRoot = (context: ScriptContext): string =>
  context.inRepository ? context.repository.root : context.cwd;

/** Where the script comes from, if anything says so. */
export function findAddress(context: ScriptContext): string | undefined {
  const address = context.args[0] ?? scriptSetting(context, 'script-url');
  if (!address || isUrl(address)) return address || undefined;
  return resolve(
    context.args[0] || context.origin('script-url') === 'command-line' ? context.cwd : packageRoot(context),
    address,
  );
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
  const content = readFileSync(path);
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

/** The one place where the script may run. It does so in a directory of its own, which is first on PATH. */
async function runVersionCommand(
  context: ScriptContext,
  command: string,
  fileName: string,
  content: Buffer,
): Promise<string> {
  const path = join(context.effects.temporaryDirectory(), fileName);
  writeFileSync(path, content, { mode: 0o755 });
  const env = { GBP_SCRIPT: path, PATH: `${dirname(path)}:${context.env.PATH ?? ''}` };
  const line = command.startsWith('-') ? `"$1" ${command}` : command;
  const { text, stderr, exitCode } = await context.run('/bin/sh', ['-c', line, 'sh', path], {
    cwd: dirname(path),
    env,
    input: content,
    check: false,
  });
  if (exitCode === 0) return text || stderr;
  throw new GbpError(
    'version-command-failed',
    `The version command '${command}' failed with status ${exitCode}: ${stderr.trim()}`,
    'Mend it; "$1" is the script. Or pass the version with -u.',
  );
}

async function findVersion(context: ScriptContext, fileName: string, content: Buffer): Promise<string> {
  const pattern = scriptSetting(context, 'version-regex');
  const command = scriptSetting(context, 'version-command');
  const text = command ? await runVersionCommand(context, command, fileName, content) : decodeText(content);
  const version = pattern ? matchVersion(text, pattern) : command ? printedVersion(text) : statedVersion(text);
  if (version) return version;
  const lack = pattern
    ? `no match of '${pattern}'`
    : command
      ? 'no number'
      : 'neither a VERSION variable in its first 50 lines nor an Id string';
  throw new GbpError(
    'no-script-version',
    `Cannot tell the version of '${fileName}': ${command ? `the output of '${command}'` : 'it'} has ${lack}`,
    'Give --version-regex, --version-command or --upstream-version (-u).',
  );
}

export async function fetchScript(context: ScriptContext, address: string): Promise<Script> {
  const fileName = isUrl(address) ? fileNameOfUrl(address) : basename(address);
  const content = await readScript(context, address);
  const version = context.options['upstream-version'] || (await findVersion(context, fileName, content));
  return { address, fileName, content, version: requireUpstreamVersion(version) };
}
