import { closeSync, openSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { GbpError } from '../../errors.ts';
import type { Amount } from '../../log/progress.ts';
import { findProgram } from '../../process/programs.ts';
import { ByteReader } from '../../tarball/byte-reader.ts';
import type { Compression } from '../../tarball/compression.ts';
import type { TarballContext } from '../../tarball/decompress.ts';
import { readChunks, saveChunks } from '../../tarball/files.ts';
import { measureReading, type Meter } from '../../tarball/meter.ts';
import { compareWithFile, type Comparison } from '../compare.ts';
import type { DeltaFile } from '../delta-file.ts';
import { makePatch } from '../xdelta.ts';
import { gzipRecipes, parseGzipHeader } from './gzip.ts';
import { programOf, startCompressor, type Recipe } from './recipe.ts';

export interface Search {
  readonly context: TarballContext;
  /** The tarball's name, for messages. */
  readonly name: string;
  /** Upstream's file. */
  readonly path: string;
  /** The same uncompressed, in a temporary directory. */
  readonly tar: string;
  /** For an xz file, the recipes to try. */
  readonly recipes: readonly Recipe[];
  /** Tells how far the compressor is that runs now. */
  readonly meter: Meter;
}

export function notReproducible(name: string, reason: string): GbpError {
  return new GbpError(
    'tarball-not-reproducible',
    `pristine-tar cannot store ${name}: ${reason}`,
    'Use the same release in another format, such as .tar.gz; or compress it again with xz; or do without pristine-tar.',
  );
}

/** Compresses with a recipe for as long as `consume` reads. */
async function compressing<Result>(
  { context, tar, meter }: Search,
  recipe: Recipe,
  consume: (output: ByteReader) => Promise<Result>,
): Promise<Result> {
  const stdin = openSync(tar, 'r');
  const compressor = startCompressor(context, recipe, { stdin });
  meter.measure = (): Amount => measureReading(stdin);
  async function* output(): AsyncGenerator<Buffer> {
    yield* compressor.stdout;
    await compressor.done;
  }
  compressor.done.catch(() => undefined);
  try {
    return await consume(new ByteReader(output()));
  } finally {
    compressor.kill();
    meter.measure = undefined;
    closeSync(stdin);
  }
}

async function findExact(search: Search, recipes: readonly Recipe[], kind: string): Promise<DeltaFile> {
  for (const [index, recipe] of recipes.entries()) {
    if (index > 0 && !findProgram(programOf(recipe), search.context.env)) continue;
    const { verdict } = await compressing(search, recipe, (output) => compareWithFile(output.pieces(), search.path));
    if (verdict === 'same') return { text: { version: '2.0', ...recipe }, files: {} };
  }
  throw notReproducible(search.name, `no setting of the installed ${kind} programs compresses it to the same bytes`);
}

/** Only gzip's wrapper can hold a patch, so any gzip file can be stored: at worst the patch is as large as the file. */
async function findGzip(search: Search, start: Buffer): Promise<DeltaFile> {
  const original = parseGzipHeader(start);
  const [base, patch] = [`${search.tar}.gz`, `${search.tar}.gz.patch`];
  let best: (Comparison & { recipe: Recipe; header: Buffer }) | undefined;
  for (const recipe of gzipRecipes(original)) {
    const headerLength = 10 + (recipe.type === 'gz' && recipe.filename ? recipe.filename.length + 1 : 0);
    const attempt = await compressing(search, recipe, async (output) => {
      const header = await output.read(headerLength);
      return { recipe, header, ...(await compareWithFile(output.pieces(), search.path, original.length)) };
    });
    if (!best || attempt.length > best.length) best = attempt;
    if (attempt.verdict !== 'different') break;
  }
  const { recipe, header, verdict, length } = best as NonNullable<typeof best>;
  if (verdict === 'same' && header.equals(start.subarray(0, original.length))) {
    return { text: { version: '2.0', ...recipe }, files: {} };
  }
  if (verdict === 'different') await compressing(search, recipe, (output) => saveChunks(output.pieces(), base));
  else {
    writeFileSync(base, header);
    await saveChunks(readChunks(search.path, { start: original.length, end: original.length + length - 1 }), base, 'a');
  }
  await makePatch(search.context, { base, patch, target: search.path }, search.name);
  return { text: { version: '4', ...recipe }, files: { delta: patch } };
}

/** Finds how upstream compressed. Each guess is compared while it runs, and dropped at its first wrong output. */
export async function findWrapper(search: Search, compression: Compression): Promise<DeltaFile> {
  if (compression === 'xz') return findExact(search, search.recipes, 'xz');
  const start = await buffer(readChunks(search.path, { end: 1 << 17 }));
  if (compression === 'gzip') return findGzip(search, start);
  const level = `-${start.toString('latin1', 3, 4)}`;
  const recipes = [
    { program: 'bzip2', params: level },
    { program: 'pbzip2', params: level },
    ...['--old-bzip2', '--suse-bzip2', '--suse-pbzip2'].map((flag) => ({ program: 'zgz', params: `${level} ${flag}` })),
  ];
  return findExact(
    search,
    recipes.map((recipe) => ({ type: 'bz2', ...recipe })),
    'bzip2',
  );
}
