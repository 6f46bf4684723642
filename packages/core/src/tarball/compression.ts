import { closeSync, openSync, readSync } from 'node:fs';
import { errorCode, errorMessage, GbpError } from '../errors.ts';
import { blockSize, isHeader, isZero } from './blocks.ts';

/** Each is also the name of its program, except `none`. */
export type Compression = 'gzip' | 'bzip2' | 'xz' | 'lzma' | 'lzip' | 'zstd' | 'none';

const formats: readonly { compression: Compression; suffix: string; magic: RegExp }[] = [
  { compression: 'gzip', suffix: 'gz', magic: /^1f8b/ },
  { compression: 'bzip2', suffix: 'bz2', magic: /^425a68/ },
  { compression: 'xz', suffix: 'xz', magic: /^fd377a585a00/ },
  { compression: 'lzma', suffix: 'lzma', magic: /^5d0000/ },
  { compression: 'lzip', suffix: 'lz', magic: /^4c5a4950/ },
  // pzstd starts with a frame that decoders skip.
  { compression: 'zstd', suffix: 'zst', magic: /^(28b52ffd|5.2a4d18)/ },
];

/** The compression that has this name or suffix, such as `gzip` or `gz`. */
export function compressionNamed(name: string): Compression | undefined {
  return formats.find(({ compression, suffix }) => name === compression || name === suffix)?.compression;
}

/** `tar.gz` and so on; `tar` for `none`. */
export function tarExtension(compression: Compression): string {
  const format = formats.find((candidate) => candidate.compression === compression);
  return format ? `tar.${format.suffix}` : 'tar';
}

function readStart(path: string): Buffer {
  const start = Buffer.alloc(blockSize);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    return start.subarray(0, readSync(file, start));
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a directory' };
    throw new GbpError(
      'tarball-unreadable',
      `Cannot read '${path}': ${reasons[errorCode(error) ?? ''] ?? errorMessage(error)}`,
      'Check the path and its permissions.',
    );
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Says what a file that starts with these bytes is instead. */
export function notATarball(path: string, start: Buffer): GbpError {
  const text = start.toString('latin1');
  let kind = 'its content is in no known format';
  if (text === '') kind = 'it is empty';
  else if (/^(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml|!--)/i.test(text)) kind = 'it is an HTML or XML page';
  else if (text.startsWith('PK\x03\x04')) kind = 'it is a zip file';
  else if (text.startsWith('version https://git-lfs')) kind = 'it is a Git LFS pointer';
  return new GbpError(
    'not-a-tarball',
    `'${path}' is not a tarball: ${kind}`,
    'Check that the download succeeded and that its address is that of the file itself.',
  );
}

/** Goes by the content, whatever the name. Throws for a file that is neither compressed nor a tar archive. */
export function detectCompression(path: string): Compression {
  const start = readStart(path);
  // A plain archive starts with a file's name, which may look like any magic number.
  if (start.length === blockSize && (isHeader(start) || isZero(start))) return 'none';
  const format = formats.find(({ magic }) => magic.test(start.toString('hex', 0, 6)));
  if (!format) throw notATarball(path, start);
  return format.compression;
}
