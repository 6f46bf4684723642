import { isAbsolute, join } from 'node:path';
import { decodeText, expandPath, GbpError, readIfPresent, type Environment, type Plugin } from '@gbp-ts/core';
import { parse, stringify } from 'ini';

const format = '1';

interface TrustRecord {
  readonly specifier: string;
  readonly repository: string;
  /** What the plugin declared when it was trusted, so that help can show it and run none of it. */
  readonly declarations?: Plugin;
}

/** One file for each content, so that two runs never rewrite the same record. */
export function recordPath(digest: string, env: Environment): string {
  const data = env.XDG_DATA_HOME && isAbsolute(env.XDG_DATA_HOME) ? env.XDG_DATA_HOME : '~/.local/share';
  return join(expandPath(data, env), 'gbp-ts', 'trusted', `${digest}.ini`);
}

export function formatRecord({ specifier, repository, declarations }: TrustRecord): string {
  // Functions become `true`, which keeps the names of hooks and contributions.
  const json = JSON.stringify(declarations ?? null, (_key, value: unknown) => typeof value === 'function' || value);
  const date = new Date().toISOString();
  return stringify({ trust: { format, specifier, repository, date, declarations: encodeURI(json) } });
}

export function readRecord(digest: string, env: Environment): Pick<TrustRecord, 'declarations'> | undefined {
  const path = recordPath(digest, env);
  const bytes = isAbsolute(path) ? readIfPresent(path) : undefined;
  if (!bytes) return undefined;
  try {
    const { trust } = parse(decodeText(bytes)) as { trust: { format: string; declarations: string } };
    const declarations = JSON.parse(decodeURI(trust.declarations)) as Plugin | null;
    if (trust.format === format) return { declarations: declarations ?? undefined };
  } catch {
    // A damaged record gets the same answer as one of another format.
  }
  throw new GbpError(
    'bad-trust-record',
    `${path} is not a trust record of format ${format}`,
    "Run 'gbp plugin trust' to write it again.",
  );
}

/** A CI job has no lasting home, so it lists digests in `GBP_TRUST_PLUGINS`, or says `all`. */
export function isTrustedByEnvironment(digest: string, env: Environment): boolean {
  return (env.GBP_TRUST_PLUGINS ?? '').split(/[\s,]+/).some((granted) => granted === digest || granted === 'all');
}
