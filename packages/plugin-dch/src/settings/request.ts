import { basename } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { parseVersion } from '@gbp-ts/core/version';
import type { DchContext, DchOptions } from '../options.ts';
import { increments, parseDebchangeOptions } from './debchange-options.ts';

const versionOptions = ['new-version', 'bpo', 'nmu', 'qa', 'team', 'security', 'local'] as const;

/** The one option that says what the next version is. */
export interface VersionRequest {
  readonly kind: (typeof versionOptions)[number] | (typeof increments)[number];
  /** The version, the local suffix, a binary upload's architecture, or the name of the repository's directory. */
  readonly value: string;
  /** As it could be typed. */
  readonly flag: string;
}

function conflict(flags: readonly string[], reason: string): GbpError {
  const names = flags.map((flag) => `'${flag}'`).join(' and ');
  return new GbpError('conflicting-options', `Cannot combine ${names}: ${reason}`, 'Pass only one of them.', {
    exitCode: 2,
  });
}

/** From our own options and from debchange's, each once. */
function givenRequests(options: DchOptions): VersionRequest[] {
  const debchange = parseDebchangeOptions(options['dch-opt']);
  const values = [
    ...versionOptions.map((kind) => [kind, options[kind]] as const),
    ...[...increments, 'local' as const].map((kind) => [kind, debchange[kind]] as const),
    ['new-version', debchange.newversion] as const,
  ];
  const requests = values.flatMap(([kind, value]) => {
    if (!value) return [];
    return value === true ? { kind, value: '', flag: `--${kind}` } : { kind, value, flag: `--${kind}=${value}` };
  });
  return [...new Map(requests.map((request) => [request.flag, request])).values()];
}

export async function readRequest({ options, repository, run }: DchContext): Promise<VersionRequest | undefined> {
  if (options.snapshot && options.release) {
    throw conflict(['--snapshot', '--release'], 'one marks the entry as unfinished, and the other finishes it');
  }
  if (options.since && options.auto) throw conflict(['--since', '--auto'], 'each says where the list starts');
  const [request, ...others] = givenRequests(options);
  if (!request) return undefined;
  if (others.length > 0)
    throw conflict(
      [request, ...others].map(({ kind }) => `--${kind}`),
      'each chooses the version',
    );
  if (request.kind === 'new-version') parseVersion(request.value);
  if (request.kind === 'bin-nmu') return { ...request, value: (await run('dpkg', ['--print-architecture'])).text };
  return request.kind === 'fromdirname' ? { ...request, value: basename(repository.root) } : request;
}
