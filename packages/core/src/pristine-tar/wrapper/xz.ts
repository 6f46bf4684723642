import { statSync, truncateSync } from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { compressorEnvironment, type TarballContext } from '../../tarball/decompress.ts';
import { readChunks } from '../../tarball/files.ts';
import type { Recipe } from './recipe.ts';

const presetsByDictionary: Readonly<Record<string, readonly number[]>> = {
  '256KiB': [0],
  '1MiB': [1],
  '2MiB': [2],
  '4MiB': [4, 3],
  '8MiB': [6, 5],
  '16MiB': [7],
  '32MiB': [8],
  '64MiB': [9],
};

const pixzMagic = Buffer.from('a64c322ed614aedb', 'hex');

/** Pixz adds a list of a tarball's files as a last block, which xz unpacks too. It is no part of what pixz was given. */
async function removePixzIndex(tar: string, length: number): Promise<boolean> {
  const start = statSync(tar).size - length;
  if (!pixzMagic.equals(await buffer(readChunks(tar, { start, end: start + pixzMagic.length - 1 })))) return false;
  truncateSync(tar, start);
  return true;
}

/**
 * The likeliest first. The file's index gives all but the preset, and its dictionary narrows that down.
 * @param tar What xz unpacked from it, which is cut down to the archive itself.
 */
export async function xzRecipes(context: TarballContext, path: string, tar: string): Promise<Recipe[]> {
  const listing = context.start('xz', ['--robot', '-lvv', '--', path], { stdin: 'ignore', env: compressorEnvironment });
  const [table] = await Promise.all([text(listing.stdout), listing.done]);
  const blocks = table
    .split('\n')
    .filter((line) => line.startsWith('block\t'))
    .map((line) => line.split('\t'))
    .map((columns) => ({ size: columns[7], check: columns[9], sizeFlags: columns[12], filters: columns[15] }));
  const [{ check = '', sizeFlags, filters = '' } = {}] = blocks;
  const presets = presetsByDictionary[filters.replace('--lzma2=dict=', '')] ?? [];
  // Only a compressor with threads writes the sizes into each block's header.
  const threaded = sizeFlags === 'cu';
  const layout = [
    ...(blocks.length > 1 ? [`--block-list=${blocks.map(({ size }) => size).join(',')}`] : []),
    `--check=${check.toLowerCase().replace('-', '')}`,
    '-z',
    threaded ? '-T2' : '-T1',
  ].join(' ');
  const levels = [...presets.map((preset) => `-${preset}`), ...presets.map((preset) => `-${preset}e`)];
  const byPixz = (flags: string): Recipe[] =>
    levels.map((level) => ({ type: 'xz', program: 'pixz', params: flags + level }));
  if (blocks.length > 1 && (await removePixzIndex(tar, Number(blocks.at(-1)?.size)))) return byPixz('');
  return [
    ...levels.map((level) => ({ type: 'xz', program: 'xz', params: `${layout} ${level}` }) as const),
    // Pixz adds no index to what it does not take for a tarball.
    ...(threaded && check === 'CRC32' ? [...byPixz('-t '), ...byPixz('')] : []),
  ];
}
