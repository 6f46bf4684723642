import { dirname, join } from 'node:path';
import { errorCode, errorMessage, GbpError } from '@gbp-ts/core';
import { parseFirstParagraph, type Paragraph } from '@gbp-ts/core/control';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { parseVersion } from '@gbp-ts/core/version';
import { readWhole, type WithLimits } from '../whole-file.ts';

export interface PackageFile {
  readonly name: string;
  readonly path: string;
  /** From each of the fields that list it. */
  readonly checksums: readonly { readonly algorithm: string; readonly digest: string; readonly size: number }[];
}

interface Tarball extends PackageFile {
  readonly component: string | undefined;
}

/** What a `.dsc` file says. */
export interface SourcePackage {
  readonly path: string;
  readonly source: string;
  readonly version: string;
  readonly upstreamVersion: string;
  readonly files: readonly PackageFile[];
  /** Upstream's tarballs, the main one first; or a native package's only one. */
  readonly tarballs: readonly [Tarball, ...Tarball[]];
  /** The `.diff.gz` or `.debian.tar.*`, which a native package lacks. */
  readonly packaging: PackageFile | undefined;
}

const checksumFields = { 'Checksums-Sha256': 'sha256', 'Checksums-Sha1': 'sha1', Files: 'md5' };
const formats = ['1.0', '3.0 (native)', '3.0 (quilt)'];

function badDsc(path: string, reason: string): GbpError {
  return new GbpError('bad-dsc', `Cannot import '${path}': ${reason}`, 'Give a .dsc file as dpkg-source makes them.');
}

function readFields(context: WithLimits, path: string): Paragraph {
  try {
    return parseFirstParagraph(readWhole(context, path), path);
  } catch (error) {
    if (error instanceof GbpError) throw error;
    throw badDsc(path, errorCode(error) === 'ENOENT' ? 'there is no such file' : errorMessage(error));
  }
}

function listFiles(fields: Paragraph, path: string): PackageFile[] {
  const files = new Map<string, PackageFile>();
  for (const [field, algorithm] of Object.entries(checksumFields)) {
    for (const line of fields.lines(field)) {
      const [, digest, size, name] = /^([\da-f]+)\s+(\d+)\s+(\w[\w.+~:%-]*)$/i.exec(line) ?? [];
      if (!digest || !name) throw badDsc(path, `'${line}' in ${field} is not a checksum, a size and a plain file name`);
      const others = files.get(name)?.checksums.filter((known) => known.algorithm !== algorithm) ?? [];
      const checksums = [...others, { algorithm, digest: digest.toLowerCase(), size: Number(size) }];
      files.set(name, { name, path: join(dirname(path), name), checksums });
    }
  }
  return [...files.values()];
}

export function readSourcePackage(context: WithLimits, path: string): SourcePackage {
  const fields = readFields(context, path);
  const [source, version] = [fields.require('Source'), fields.require('Version')];
  const format = fields.get('Format')?.replace(/\s+/, ' ') ?? '1.0';
  if (!/^[a-z\d][a-z\d.+-]*$/i.test(source)) throw badDsc(path, `'${source}' is not the name of a package`);
  if (!formats.includes(format)) throw badDsc(path, `its format is ${format}, and not one of ${formats.join(', ')}`);

  const files = listFiles(fields, path);
  const [packaging, ...morePackaging] = files.filter(({ name }) => /\.(diff\.(gz|bz2)|debian\.tar\.\w+)$/.test(name));
  const tarballs = files
    .filter((file) => file !== packaging && /\.tar(\.\w+)?$/.test(file.name))
    .map((file) => ({ ...file, component: parseOrigName(file.name)?.component }));
  const [main, ...moreMain] = tarballs.filter(({ component }) => !component);
  if (!main || moreMain.length + morePackaging.length > 0 || (format === '3.0 (quilt)' && !packaging)) {
    throw badDsc(
      path,
      `its files do not make a package of format ${format}: ${files.map(({ name }) => name).join(', ') || 'none'}`,
    );
  }
  const components = tarballs.filter(({ component }) => component);
  const upstreamVersion = parseVersion(version).upstream;
  return { path, source, version, upstreamVersion, files, tarballs: [main, ...components], packaging };
}
