import { join } from 'node:path';
import { decodeText, findProgram, readIfPresent } from '@gbp-ts/core';
import type { DchContext } from '../options.ts';

/** The settings that reach the result. gbp overrides the others with options of its own. */
const names = ['RELEASE_HEURISTIC', 'TZ', 'VENDOR', 'LOWER_VERSION_PATTERN'] as const;

type DevscriptsSettings = Partial<Record<(typeof names)[number], string>>;

/** The files are shell scripts, so a shell reads them; but only if one may set what we need. */
export async function readDevscripts({ env, run }: DchContext): Promise<DevscriptsSettings> {
  const files = ['/etc/devscripts.conf', ...(env.HOME ? [join(env.HOME, '.devscripts')] : [])];
  const scripts = files.map((file) => decodeText(readIfPresent(file) ?? Buffer.alloc(0)));
  const relevant = new RegExp(`^(?:[^#\n]*DEBCHANGE_(?:${names.join('|')})|[ \t]*(?:\\.|source) )`, 'm');
  if (!scripts.some((script) => relevant.test(script))) return {};

  const variables = names.map((name) => `DEBCHANGE_${name}`);
  const script = [
    `unset ${variables.join(' ')}`,
    'for script; do eval "$script" >&2; done',
    `printf '%s\\0' ${variables.map((name) => `"$${name}"`).join(' ')}`,
  ].join('\n');
  const { text } = await run(findProgram('/bin/bash') ?? '/bin/sh', ['-c', script, 'devscripts', ...scripts]);
  const values = text.split('\0');
  return Object.fromEntries(names.flatMap((name, index) => (values[index] ? [[name, values[index]]] : [])));
}
