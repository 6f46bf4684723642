import { GbpError } from '../errors.ts';

export interface Version {
  readonly epoch: string | undefined;
  readonly upstream: string;
  /** A native package has none. */
  readonly revision: string | undefined;
}

/** Splits any string as dpkg does: at the first colon and the last hyphen. */
export function splitVersion(text: string): Version {
  const epoch = /^(\d+):/.exec(text)?.[1];
  const rest = withoutEpoch(text);
  const hyphen = rest.lastIndexOf('-');
  return hyphen < 0
    ? { epoch, upstream: rest, revision: undefined }
    : { epoch, upstream: rest.slice(0, hyphen), revision: rest.slice(hyphen + 1) };
}

function faultOf({ epoch, upstream, revision }: Version): string | undefined {
  if (Number(epoch ?? 0) >= 2 ** 31) return 'its epoch is too big';
  if (!/^\d/.test(upstream)) return 'it does not start with a digit';
  if (revision === '') return 'its revision is empty';
  const stray =
    (epoch === undefined ? /[^A-Za-z\d.+~-]/ : /[^A-Za-z\d.+~:-]/).exec(upstream) ??
    /[^A-Za-z\d.+~]/.exec(revision ?? '');
  return stray ? `it holds ${JSON.stringify(stray[0])}` : undefined;
}

export function tryParseVersion(text: string): Version | undefined {
  const version = splitVersion(text);
  return faultOf(version) ? undefined : version;
}

export function parseVersion(text: string): Version {
  const version = splitVersion(text);
  const fault = faultOf(version);
  if (!fault) return version;
  throw new GbpError(
    'bad-version',
    `'${text}' is not a Debian version: ${fault}`,
    'Write it as [epoch:]upstream[-revision], with letters, digits and . + ~ only.',
  );
}

export function isUpstreamVersion(text: string): boolean {
  return /^\d[A-Za-z\d.+~:-]*$/.test(text);
}

/** The version as file names carry it. */
export function withoutEpoch(version: string): string {
  return version.replace(/^\d+:/, '');
}
