import type { RunningProcess, StartOptions } from '../../process/types.ts';
import { compressorEnvironment, type TarballContext } from '../../tarball/decompress.ts';

/** How to compress an archive as upstream did: the text fields of a wrapper. */
export type Recipe =
  | { readonly type: 'gz'; readonly params: string; readonly filename: string; readonly timestamp: string }
  | { readonly type: 'bz2' | 'xz'; readonly params: string; readonly program: string };

/** A delta comes from a repository that anyone may have written, so it chooses among these and nothing else. */
const allowed: Readonly<Record<string, RegExp>> = {
  'gz zgz': /^(--gnu|--(new-|16-)?rsyncable|-[nmM1-9]|--(original-name|quirk|osflag) \S+)$/,
  'bz2 bzip2': /^-[1-9]$/,
  'bz2 pbzip2': /^(-[1-9]|-b\d+)$/,
  'bz2 zgz': /^(-[1-9]|--old-bzip2|--suse-p?bzip2)$/,
  'xz xz': /^(-\de?|-z|--check=(none|crc32|crc64|sha256)|--block-list=[\d,]+|-T\d+)$/,
  'xz pixz': /^(-\de?|-t)$/,
};

export function programOf(recipe: Recipe): string {
  return recipe.type === 'gz' ? 'zgz' : recipe.program;
}

/** Nothing if the fields ask for a program or an option that pristine-tar does not use. */
export function parseRecipe(fields: Readonly<Partial<Record<string, string>>>): Recipe | undefined {
  const { type, params = '', program = '', filename = '', timestamp = '' } = fields;
  let recipe: Recipe;
  if (type === 'gz' && /^\d+$/.test(timestamp)) recipe = { type, params, filename, timestamp };
  else if (type === 'bz2' || type === 'xz') recipe = { type, params, program };
  else return undefined;
  const pattern = allowed[`${type} ${programOf(recipe)}`];
  const options = params.match(/--(original-name|quirk|osflag) \S+|\S+/g) ?? [];
  const isSafe = pattern && options.every((option) => pattern.test(option)) && !`${params}${filename}`.includes('\0');
  return isSafe ? recipe : undefined;
}

function argumentsOf(recipe: Recipe): string[] {
  const params: string[] = recipe.params.match(/\S+/g) ?? [];
  if (recipe.type === 'gz') {
    const name = params.includes('--original-name') ? [] : ['-F', recipe.filename.split('/').at(-1) ?? ''];
    return [...params, '-T', recipe.timestamp, ...name, '-c'];
  }
  // Since 5.6 xz uses threads unless told otherwise, which changes its output.
  if (recipe.program === 'xz') return ['-T1', ...params, '-c'];
  return recipe.program.endsWith('bzip2') ? [...params, '-c'] : params;
}

export function startCompressor(context: TarballContext, recipe: Recipe, options: StartOptions): RunningProcess {
  return context.start(programOf(recipe), argumentsOf(recipe), { ...options, env: compressorEnvironment });
}
