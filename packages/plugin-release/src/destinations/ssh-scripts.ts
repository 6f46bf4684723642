import { quoteShell } from '@gbp-ts/core';
import { companionEndings } from '../formats/tarball-names.ts';
import type { DeliveredFile } from './types.ts';

/** These run in a POSIX shell on the other host, in the published folder. Each is one line, which csh can pass on. */
const here = (name: string): string => quoteShell(`./${name}`);

export const defineSum =
  'sum() { if command -v sha256sum >/dev/null; then sha256sum; elif command -v shasum >/dev/null; then shasum -a 256; else sha256 -q; fi | cut -c-64; }';

/** Succeeds if the folder can be written or made, and the host can compute sums. */
export function checkScript(folder: string): string {
  const nearest = `d=${quoteShell(folder)}; until [ -e "$d" ]; do d=$(dirname "$d"); done`;
  const writable = '[ -d "$d" ] && [ -w "$d" ] || { echo "$d is not a folder that you may write" >&2; exit 1; }';
  return `${nearest}; ${writable}; [ -n "$(sum </dev/null)" ]`;
}

/** Prints a line for each name: the sum of the first such file in the folders, or `-`. */
export function sumsScript(folders: readonly string[], names: readonly string[]): string {
  const find = `s=-; for d in ${folders.map(quoteShell).join(' ')}; do if [ -f "$d/$n" ]; then s=$(sum <"$d/$n"); break; fi; done`;
  return `for n in ${names.map(quoteShell).join(' ')}; do ${find}; echo "sum $s"; done`;
}

/** Keeps a file that is about to be replaced, and takes away the sums and signatures that would not fit the new one. */
export function retireScript(name: string, backup: string, keptCompanions: readonly string[]): string {
  const companions = companionEndings.map((ending) => name + ending).filter((other) => !keptCompanions.includes(other));
  const keep = `for f in ${[name, ...companions].map(here).join(' ')}; do if [ -f "$f" ]; then cp -p "$f" ${here(backup)}/; fi; done`;
  return `mkdir -p ${here(backup)}; ${keep}; rm -f ${companions.map(here).join(' ')}`;
}

/** A connection that breaks looks like the end of the input, so only the sum tells that the file is whole. */
export function uploadScript({ name, sha256, state }: DeliveredFile, isExecutable: boolean): string {
  const stem = here(`.gbp-upload.${name}.`);
  return [
    `rm -f ${stem}*`,
    `t=${stem}$$`,
    `trap 'rm -f "$t"' EXIT`,
    'cat >"$t"',
    `[ "$(sum <"$t")" = ${sha256} ] || { echo "the upload was cut short" >&2; exit 1; }`,
    ...(isExecutable ? ['chmod +x "$t"'] : []),
    ...(state === 'absent'
      ? [`if [ -e ${here(name)} ]; then echo "another file of that name has appeared" >&2; exit 1; fi`]
      : []),
    `mv -f "$t" ${here(name)}`,
  ].join('; ');
}

export function linkScript(links: readonly (readonly [link: string, target: string])[]): string[] {
  return links.flatMap(([link, target]) => [
    `if [ -h ${here(link)} ] || test ! -e ${here(link)}; then :; else echo ${quoteShell(`${link} should be a link, but is not`)} >&2; exit 1; fi`,
    // An older release's signature would not fit.
    ...(links.some(([other]) => other === `${link}.asc`)
      ? []
      : [`if [ -h ${here(`${link}.asc`)} ]; then rm ${here(`${link}.asc`)}; fi`]),
    `rm -f ${here(`.gbp-link.${link}`)}`,
    `ln -s -- ${quoteShell(target)} ${here(`.gbp-link.${link}`)}`,
    `mv -f ${here(`.gbp-link.${link}`)} ${here(link)}`,
  ]);
}

/** Links to a file go before it does. The archive may be on another file system, where a move is a copy. */
export function archiveScript(names: readonly string[], archive: string): string[] {
  const unlink = 'for l in ./*; do if [ -h "$l" ] && [ "$(readlink "$l")" = "$n" ]; then rm "$l"; fi; done';
  const differs = 'echo "$a/$n has other content" >&2; exit 1';
  const place = `if [ -e "$a/$n" ]; then cmp -s "./$n" "$a/$n" || { ${differs}; }; else cp -p "./$n" "$a/.gbp-upload.$n"; mv "$a/.gbp-upload.$n" "$a/$n"; fi`;
  return [
    `a=${archive}`,
    'mkdir -p "$a"',
    `for n in ${names.map(quoteShell).join(' ')}; do ${place}; ${unlink}; rm "./$n"; done`,
  ];
}
