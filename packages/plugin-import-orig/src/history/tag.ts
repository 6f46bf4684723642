import { GbpError, requireValidRef, type Context, type RefUpdate } from '@gbp-ts/core';
import { isUpstreamVersion, tagToVersion, versionToTag } from '@gbp-ts/core/version';

type Tagging = Context<{ readonly 'upstream-tag': string; readonly 'sign-tags': boolean; readonly keyid: string }>;

export interface UpstreamTag {
  /** The short name. */
  readonly name: string;
  readonly version: string;
  readonly commit: string;
  /** Empty for a lightweight tag. */
  readonly message: string;
}

export function requireUpstreamVersion(version: string): string {
  if (isUpstreamVersion(version)) return version;
  throw new GbpError(
    'bad-upstream-version',
    `'${version}' is not a valid upstream version`,
    'Pass one with --upstream-version (-u): it starts with a digit, and has only letters, digits and . + ~ -',
  );
}

/** Scripts often give a version as its tag spells it, such as `1.1_rc1` for `1.1~rc1`. */
export function readSpelling({ options }: Tagging, text: string): string {
  if (isUpstreamVersion(text)) return text;
  const format = options['upstream-tag'];
  const version = tagToVersion(format, versionToTag(format, text));
  return version && isUpstreamVersion(version) ? version : text;
}

export function upstreamTagName({ options }: Tagging, version: string): string {
  const name = versionToTag(options['upstream-tag'], version);
  requireValidRef(`refs/tags/${name}`);
  return name;
}

export function describeUpstreamTag(context: Tagging, version: string, commit: string): UpstreamTag {
  return { name: upstreamTagName(context, version), version, commit, message: `Upstream version ${version}` };
}

/** Writes the tag object, and returns the update that gives it its name. */
export async function prepareTag(
  { repository, options }: Tagging,
  { name, commit, message }: UpstreamTag,
): Promise<RefUpdate> {
  const to = await repository.writeTag({
    name,
    message,
    target: commit,
    sign: options['sign-tags'],
    keyId: options.keyid,
  });
  return { ref: `refs/tags/${name}`, from: undefined, to };
}
