import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { GbpError, isDirectory } from '@gbp-ts/core';
import type { UpdateContext } from './options.ts';
import type { Package } from './record.ts';
import type { Settings } from './settings.ts';
import { followedFormat } from './tags.ts';
import { withoutSuffix } from './versions.ts';

/** Where the release comes from. */
export type Source =
  | { readonly kind: 'archive' | 'script' | 'watch'; readonly version?: string | undefined }
  | { readonly kind: 'tags'; readonly format: string };

export const isUrl = (argument: string): boolean => /^[a-z]+:\/\//i.test(argument);

/** A later run may start in another directory. */
export const absoluteArguments = ({ args, cwd }: UpdateContext): string[] =>
  args.map((argument) => (isUrl(argument) ? argument : resolve(cwd, argument)));

/** `-u 1.1` picks upstream's release, and must not name it as if uscan had not repacked it. */
function asWatched(rules: string, version: string): string {
  const suffix = /\brepack-?suffix\s*[=:]\s*([+~.][\w.+~]*)/i.exec(rules)?.[1];
  const isNamed = !suffix || version.includes(suffix) || withoutSuffix(version) !== version;
  return isNamed || !/dversion-?mangle/i.test(rules) ? version : version + suffix;
}

export async function chooseSource(
  context: UpdateContext,
  { options }: Settings,
  old: Package,
  [argument]: readonly string[],
): Promise<Source> {
  const isScript = Boolean(options['script-url'] || context.config.get('get-orig-source', 'script-url')?.value);
  if (argument !== undefined) {
    if (!isUrl(argument) && !existsSync(argument)) {
      throw new GbpError('no-such-release', `There is no file or directory '${argument}'`, 'Check the path.');
    }
    const isArchive =
      /\.(tar(\.\w+)?|t[gbx]z2?|zip)($|[?#])/i.test(argument) || (!isUrl(argument) && isDirectory(argument));
    return { kind: isScript && !isArchive ? 'script' : 'archive' };
  }
  const wanted = options['upstream-version'];
  if (wanted && old.tagged.includes(wanted)) return { kind: 'tags', format: options['upstream-tag'] };
  if (isScript) return { kind: 'script' };
  // A watch file of nothing but comments is the usual way to say that there is nothing to watch.
  const watch = String((await context.repository.readFile(old.start, 'debian/watch')) ?? '');
  const rules = watch.split('\n').filter((line) => !/^\s*(#|$|version\s*[=:]\s*\d+\s*$)/i.test(line));
  if (rules.length > 0) return { kind: 'watch', version: wanted && asWatched(rules.join('\n'), wanted) };
  const format = await followedFormat(context, options, old);
  if (format) return { kind: 'tags', format };
  throw new GbpError(
    'no-release-source',
    `Nothing says where ${old.source} gets its releases`,
    "Give a file or URL, write debian/watch, or set 'upstream-vcs-tag' or 'script-url' in debian/gbp.conf.",
  );
}
