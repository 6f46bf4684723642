import { GbpError } from '../errors.ts';
import { decodeText } from '../text/decode.ts';

export interface SourceFormat {
  /** `1.0`, `3.0` and so on. */
  readonly version: string;
  /** `quilt`, `native` and so on. Format 1.0 has none. */
  readonly type: string | undefined;
}

/**
 * Reads `debian/source/format`, or the `Format` field of a `.dsc`. As for dpkg-source, no file means 1.0.
 * @param name What messages call the file.
 */
export function parseSourceFormat(content: Buffer | string | undefined, name = 'debian/source/format'): SourceFormat {
  const [line = ''] = decodeText(Buffer.from(content ?? '1.0'))
    .trim()
    .split('\n', 1);
  const [, version, type] = /^(\d+(?:\.\d+)?)(?:\s+\(([a-z\d]+)\))?$/i.exec(line.trim()) ?? [];
  if (version) return { version, type: type?.toLowerCase() };
  throw new GbpError(
    'bad-source-format',
    `${name}: ${JSON.stringify(line.slice(0, 80))} is not a source format`,
    "Write '3.0 (quilt)', '3.0 (native)' or '1.0'.",
  );
}

/** Whether a package has no orig tarball. Format 1.0 leaves that to the version: a native one has no revision. */
export function isNative({ type }: SourceFormat, version: string): boolean {
  return type ? type === 'native' : !version.includes('-');
}
