import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import { readIfPresent } from '../files.ts';
import { encodingFault } from '../text/dpkg-encoding.ts';

const formatFile = 'debian/source/format';

function faultOf(path: string, bytes: Buffer): string | undefined {
  const fault = encodingFault(bytes);
  if (fault || path !== formatFile) return fault;
  const [line = ''] = bytes.toString('latin1', 0, 200).split('\n', 1);
  if (line.endsWith('\r')) return 'a CRLF line end';
  return line === line.trim() ? undefined : 'blanks around the format';
}

/** The files of a source tree that gbp-ts reads, and that dpkg-source would reject without naming the cause. */
export function formsThatDpkgRejects(directory: string): GbpError[] {
  return ['debian/control', formatFile, 'debian/patches/series'].flatMap((path) => {
    const bytes = readIfPresent(join(directory, path));
    const fault = bytes && faultOf(path, bytes);
    if (!fault) return [];
    return new GbpError(
      'unreadable-for-dpkg',
      `${path}: dpkg-source cannot read a file with ${fault}`,
      'Save it as UTF-8 with Unix line ends, and without a byte-order mark or stray blanks.',
    );
  });
}
