import { dirname, resolve } from 'node:path';
import { expandPath, parseBoolean, splitShell, type Context, type GbpError } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';

/** One line of `publish_to`: `KIND TARGET [NAME=VALUE...]`. */
export interface DestinationLine {
  readonly kind: string;
  readonly target: string;
  readonly options: Readonly<Record<string, string | undefined>>;
  /** Makes a path absolute, as for any setting of `release.conf`. */
  path(value: string): string;
  /** The error to throw for a line that makes no sense. */
  invalid(remedy: string): GbpError;
}

/** A destination decides which programs run and where tokens go, so the setting counts as a command. */
export function destinationLines(context: Context<unknown>, settings: Settings): DestinationLine[] {
  const lines = (settings.command('publish_to') ?? '').split('\n').flatMap((line) => line.trim() || []);
  const file = settings.fileOf('publish_to');
  return [...new Set(lines)].map((line) => {
    const [kind = '', target = '', ...pairs] = splitShell(line);
    const options = pairs.map((pair) => /^([^=]*)=?([^]*)$/.exec(pair)?.slice(1) as [string, string]);
    return {
      kind,
      target,
      options: Object.fromEntries(options),
      path: (value) => resolve(file ? dirname(file) : context.cwd, expandPath(value, context.env)),
      invalid: (remedy) => settings.invalid('publish_to', remedy),
    };
  });
}

export function flagOf(line: DestinationLine, name: string, fallback: boolean): boolean {
  const value = line.options[name];
  const flag = value === undefined ? fallback : parseBoolean(value);
  if (flag === undefined) throw line.invalid(`Give ${name}=yes or ${name}=no.`);
  return flag;
}

export function requireComplete(line: DestinationLine, known: readonly string[]): void {
  const { kind, target, options } = line;
  if (!target) throw line.invalid(`Say after '${kind}' where the release goes.`);
  const wrong = Object.keys(options).find((name) => !known.includes(name) || !options[name]);
  if (wrong === undefined) return;
  const takes = known.map((name) => `${name}=VALUE`).join(', ') || 'no options';
  throw line.invalid(`'${kind}' takes ${takes}, and not '${wrong}'. Give each destination a line of its own.`);
}
