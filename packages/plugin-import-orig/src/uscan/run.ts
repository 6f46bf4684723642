import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decodeText, GbpError, isSafeMode, withProgress } from '@gbp-ts/core';
import { readSpelling } from '../history/tag.ts';
import { archiveSuffix } from '../orig/names.ts';
import { fetchedSource, localSource, type Source } from '../orig/obtain.ts';
import type { OrigContext } from '../orig/options.ts';
import { readWholeIfPresent } from '../whole-file.ts';
import { Report } from './report.ts';
import { confinedDirectory, stageWorkTree } from './stage.ts';
import { requireVersion, versionArguments } from './version.ts';
import { namesProgram, shapesOrig, withoutUupdate } from './watch-file.ts';

interface Plan {
  /** Where uscan runs. */
  readonly cwd: string;
  /** Where it saves: the parent of that, except in safe mode. */
  readonly downloads: string;
  /** The watch file's program expects the real work tree, and the download beside it. */
  readonly runsProgram: boolean;
  readonly isSafe: boolean;
}

/** `uscan --safe` neither runs a program nor repacks, and without them the import would be another. */
function requirePlainDownload(context: OrigContext, watch: string): void {
  const copyright = String(readWholeIfPresent(context, join(context.repository.root, 'debian/copyright')));
  const repacks = shapesOrig(watch) || (/^Files-Excluded/im.test(copyright) && !context.options['files-excluded']);
  if (!namesProgram(watch) && !repacks) return;
  throw new GbpError(
    'unsafe-watch-file',
    namesProgram(watch)
      ? 'debian/watch names a program to run, and GBP_SAFE is set'
      : "GBP_SAFE is set, so uscan may only download, but this package's tarballs need repacking or renaming",
    'Read debian/watch, then unset GBP_SAFE.',
  );
}

function makePlan(context: OrigContext): Plan {
  const { root } = context.repository;
  const bytes = readWholeIfPresent(context, join(root, 'debian/watch'));
  if (!bytes) {
    throw new GbpError(
      'no-watch-file',
      '--uscan needs debian/watch in the work tree',
      'Switch to the Debian branch, or write the file.',
    );
  }
  const quiet = Buffer.from(withoutUupdate(bytes.toString('latin1')), 'latin1');
  const isSafe = isSafeMode(context.env);
  if (isSafe) requirePlainDownload(context, decodeText(quiet));
  const runsProgram = namesProgram(decodeText(quiet));
  const cwd = runsProgram ? root : stageWorkTree(context, quiet);
  return { cwd, downloads: isSafe ? confinedDirectory(dirname(cwd)) : dirname(cwd), runsProgram, isSafe };
}

async function scan(
  context: OrigContext,
  { cwd, downloads, runsProgram, isSafe }: Plan,
  more: readonly string[],
): Promise<Report> {
  // Unless told the file, uscan also follows each debian/watch further down.
  const args = ['--symlink', `--destdir=${isSafe ? downloads : '..'}`, '--dehs', '--watchfile=debian/watch', ...more];
  if (isSafe) args.push('--safe', '--force-download');
  const { text, stderr, exitCode } = await withProgress(context.log, 'Running uscan', () =>
    (runsProgram ? context.effects : context).run('uscan', args, { cwd, check: false }),
  );
  return new Report(text, exitCode, stderr);
}

/** In its safe mode, uscan names no target, and fetches even a release that is not new. */
function findDownload({ downloads, isSafe }: Plan, report: Report, version: string | undefined): string | undefined {
  if (report.exitCode !== 0) return undefined;
  if (!isSafe) return report.all('target').at(-1);
  if (!version && !report.all('status').includes('newer package available')) return undefined;
  const archives = readdirSync(downloads).filter((name) => archiveSuffix.test(name));
  return archives.find((name) => !name.endsWith('.tar')) ?? archives[0];
}

/** Nothing if the package is up to date. */
export async function runUscan(context: OrigContext): Promise<Source | undefined> {
  const { options, log } = context;
  const plan = makePlan(context);
  const version = options['upstream-version'] && readSpelling(context, options['upstream-version']);
  log.info(`Running uscan${version ? ` for ${version}` : ''}`);
  const reasons: string[] = [];
  for (const [attempt, more] of versionArguments(version).entries()) {
    const report = await scan(context, plan, more);
    const target = findDownload(plan, report, version);
    if (target) {
      if (version) requireVersion(log, report, version, attempt > 0);
      for (const warning of report.all('warnings')) log.warn(`uscan: ${warning}`);
      const [directory, name] = [plan.downloads, basename(target)];
      if (plan.runsProgram) return localSource(join(directory, name));
      return {
        ...fetchedSource(context, directory, name),
        version: plan.isSafe ? report.all('upstream-version')[0] : undefined,
      };
    }
    if (report.isUpToDate || (report.isEmpty && report.exitCode === 0)) return undefined;
    reasons.push(report.reason);
  }
  throw new GbpError(
    'uscan-failed',
    `uscan fetched no tarball: ${reasons[0] ?? ''}`,
    "Run 'uscan --verbose' to see its steps.",
  );
}
