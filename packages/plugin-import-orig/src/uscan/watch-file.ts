// Guesses at what a watch file does. Safety rests on none of them: that is the job of `uscan --safe`.
import { basename } from 'node:path';

const withoutComments = (watch: string): string => watch.replace(/^[ \t]*#.*$/gm, '');

/** Whether a line ends in a program for uscan to run after the download. */
export function namesProgram(watch: string): boolean {
  if (/^version: /im.test(watch)) return /^update-?script:/im.test(watch);
  const lines = withoutComments(watch)
    .replace(/\\\n[ \t]*/g, '')
    .split('\n');
  return lines.some((line) => {
    const [address = '', ...rest] = line
      .trim()
      .replace(/^opt(ion)?s\s*=\s*("[^"]*"|\S+)\s*/, '')
      .split(/\s+/);
    const holdsPattern = /[(@]/.test(basename(address));
    return !/^version\s*=/.test(line.trim()) && rest.length > (holdsPattern ? 1 : 2);
  });
}

/** Whether it asks mk-origtargz for more than a link under the orig's name. */
export function shapesOrig(watch: string): boolean {
  return /\b(repack|oversion-?mangle|component\s*[=:]|unzip-?opt)/i.test(withoutComments(watch));
}

/**
 * uupdate unpacks the new version beside the repository and copies the packaging there. The import does that job, and
 * could not undo uupdate's. Uscan has no option to skip it and still repack.
 */
export function withoutUupdate(watch: string): string {
  return watch.replace(/^update-?script:[ \t]*uupdate[ \t\r]*(\n|$)|[ \t]uupdate([ \t]+-\S*)*[ \t\r]*$/gim, '');
}
