import { GbpError } from '@gbp-ts/core';
import { parseVersion } from '@gbp-ts/core/version';
import type { DchOptions } from '../options.ts';

const versionOptions = ['new-version', 'bpo', 'nmu', 'qa', 'team', 'security', 'local'] as const;

/** The one option that says what the next version is. */
export interface VersionRequest {
  readonly kind: (typeof versionOptions)[number];
  /** The version or the local suffix. */
  readonly value: string;
  /** As it could be typed. */
  readonly flag: string;
}

function atMostOne<Name extends keyof DchOptions>(options: DchOptions, names: readonly Name[]): Name | undefined {
  const given = names.filter((name) => options[name]);
  if (given.length <= 1) return given[0];
  const flags = given.map((name) => `'--${name}'`).join(' and ');
  throw new GbpError('conflicting-options', `${flags} are incompatible options`, 'Pass only one of them.', {
    exitCode: 2,
  });
}

export function readRequest(options: DchOptions): VersionRequest | undefined {
  atMostOne(options, ['snapshot', 'release']);
  atMostOne(options, ['since', 'auto']);
  const kind = atMostOne(options, versionOptions);
  if (!kind) return undefined;
  const value = options[kind];
  if (typeof value !== 'string') return { kind, value: '', flag: `--${kind}` };
  if (kind === 'new-version') parseVersion(value);
  return { kind, value, flag: `--${kind}=${value}` };
}
