import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decodeText, GbpError, isSafeMode, readIfPresent } from '@gbp-ts/core';
import type { OrigContext } from './command.ts';
import { fetchedSource, localSource, type Source } from './obtain.ts';
import { parentDirectory } from './parent-directory.ts';

const entities: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"' };

function readElements(report: string, element: string): string[] {
  return [...report.matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g'))].map(([, text = '']) =>
    text.replace(/&(lt|gt|amp|quot);/g, (whole, name: string) => entities[name] ?? whole).trim(),
  );
}

/** Whether a line ends in a program for uscan to run after the download. */
function namesProgram(watch: string): boolean {
  const lines = watch
    .replace(/^[ \t]*#.*$/gm, '')
    .replace(/\\\n[ \t]*/g, '')
    .split('\n');
  if (/^version: /im.test(watch)) return /^update-?script:/im.test(watch);
  return lines.some((line) => {
    const [address = '', ...rest] = line
      .trim()
      .replace(/^opt(ion)?s\s*=\s*("[^"]*"|\S+)\s*/, '')
      .split(/\s+/);
    const holdsPattern = /[(@]/.test(basename(address));
    return !/^version\s*=/.test(line.trim()) && rest.length > (holdsPattern ? 1 : 2);
  });
}

/**
 * uupdate unpacks the new version beside the repository and copies the packaging there. The import does that job, and
 * could not undo uupdate's. Uscan has no option to skip it and still repack.
 */
function withoutUupdate(watch: string): string {
  return watch.replace(/^update-?script:[ \t]*uupdate[ \t\r]*(\n|$)|[ \t]uupdate([ \t]+-\S*)*[ \t\r]*$/gim, '');
}

/** Nothing if the package is up to date. */
export async function runUscan(context: OrigContext): Promise<Source | undefined> {
  const { repository, effects, options } = context;
  const watch = readIfPresent(join(repository.root, 'debian/watch'));
  if (!watch) {
    throw new GbpError(
      'no-watch-file',
      '--uscan needs debian/watch in the work tree',
      'Switch to the Debian branch, or write the file.',
    );
  }
  const quiet = Buffer.from(withoutUupdate(watch.toString('latin1')), 'latin1');
  const runsProgram = namesProgram(decodeText(quiet));
  if (runsProgram && isSafeMode(context.env)) {
    throw new GbpError(
      'unsafe-watch-file',
      'debian/watch names a program to run, and GBP_SAFE is set',
      'Read the file, then unset GBP_SAFE.',
    );
  }
  // Such a program expects the download in the parent directory. Otherwise it gets there only with the import.
  const directory = runsProgram ? parentDirectory(context) : effects.temporaryDirectory(parentDirectory(context));
  const version = options['upstream-version'];
  const args = [
    '--symlink',
    `--destdir=${runsProgram ? '..' : directory}`,
    '--dehs',
    ...(version ? ['--download-debversion', version] : []),
  ];
  if (!runsProgram && !quiet.equals(watch)) {
    const copy = join(effects.temporaryDirectory(), 'watch');
    writeFileSync(copy, quiet);
    args.push(`--watchfile=${copy}`);
  }
  context.log.info('Running uscan');
  const settings = { cwd: repository.root, check: false };
  const { text, stderr, exitCode } = await (runsProgram
    ? effects.run('uscan', args, settings)
    : context.run('uscan', args, settings));
  if (!text && exitCode === 0) return undefined;

  const target = readElements(text, 'target').at(-1);
  if (target && exitCode === 0) {
    for (const warning of readElements(text, 'warnings')) context.log.warn(`uscan: ${warning}`);
    return runsProgram
      ? localSource(join(directory, basename(target)))
      : fetchedSource(context, directory, basename(target));
  }
  if (readElements(text, 'status').includes('up to date')) return undefined;
  const [reason] = ['errors', 'warnings', 'status']
    .map((element) => readElements(text, element).join('\n'))
    .filter(Boolean);
  throw new GbpError(
    'uscan-failed',
    `uscan fetched no tarball: ${reason ?? stderr.trim()}`,
    "Run 'uscan --verbose' to see its steps.",
  );
}
