import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findProgram, lstatIfPresent, splitShell, withProgress } from '@gbp-ts/core';
import { problemsOf, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { readRefusal, type Refusal } from './refusal.ts';
import { copySources, provideOrigs, untrackedSources } from './workbench.ts';

/** What came of building the source package in a temporary directory. */
export type Trial =
  | { readonly outcome: 'built'; /** The untracked files that had to go first. */ readonly without: readonly string[] }
  | { readonly outcome: 'refused'; readonly refusal: Refusal }
  | { readonly outcome: 'no-sources'; readonly findings: readonly Finding[] }
  | { readonly outcome: 'not-tried'; readonly reason: string };

/** dpkg-source writes to these, and would follow a link out of the copy. */
const written = [
  'debian',
  'debian/patches',
  'debian/patches/series',
  'debian/source',
  'debian/source/include-binaries',
  '.pc',
];

async function obstacle({ context, format }: Patient): Promise<string | undefined> {
  if (!findProgram('dpkg-source', context.env)) return 'dpkg-source is not installed';
  if ((await context.repository.git(['ls-files', '--unmerged'])).text) return 'the work tree has unresolved conflicts';
  const isUsual = format.version === '1.0' || format.type === 'quilt' || format.type === 'native';
  return isUsual ? undefined : "this source format runs other programs in the package's tree";
}

function linkLeaving(tree: string): string | undefined {
  const leaves = (path: string): boolean => {
    try {
      return !realpathSync(path).startsWith(join(realpathSync(tree), '/'));
    } catch {
      return true;
    }
  };
  return written.find((name) => lstatIfPresent(join(tree, name)) && leaves(join(tree, name)));
}

const lenient = /^(-[iI]|--((extend-)?diff-ignore|tar-ignore|auto-commit|single-debian-patch|include-binaries)(=|$))/;

/** What the builder tells dpkg-source to overlook. */
function ignoreFlags({ context: { options } }: Patient): string[] {
  const words = splitShell(String(options.builder));
  const start = words.findIndex((word) => ['debuild', 'dpkg-buildpackage', 'dpkg-source'].includes(basename(word)));
  const args = start < 0 ? [] : words.slice(start + 1);
  const end = args.findIndex((word) => /^(&&|\|\|?|;|--lintian-opts)$/.test(word));
  return (end < 0 ? args : args.slice(0, end))
    .map((word) => word.replace(/^--source-option=/, ''))
    .filter((word) => lenient.test(word));
}

/**
 * Whether dpkg-source would meet `.git` with no flags but the builder's. Wrappers such as debuild have settings of
 * their own, in which people tell it to overlook that.
 */
function meetsGit({ context: { options } }: Patient): boolean {
  const isElsewhere = ['export-dir', 'pbuilder', 'qemubuilder', 'sbuild'].some((name) => options[name]);
  return !isElsewhere && /^(\S*\/)?dpkg-(buildpackage|source)\b/.test(String(options.builder));
}

/** @param without Paths to leave out of the copy. */
async function build(patient: Patient, bench: string, without: readonly Buffer[] = []): Promise<Trial> {
  const { context } = patient;
  const flags = ignoreFlags(patient);
  const tree = await copySources(patient, bench, without);
  const link = linkLeaving(tree);
  if (link) return { outcome: 'not-tried', reason: `${link} is a link that leaves the package` };
  if (meetsGit(patient)) {
    mkdirSync(join(tree, '.git'));
    writeFileSync(join(tree, '.git/index'), '\0');
  }
  // It keeps the differences that it finds in TMPDIR.
  const launch = { cwd: tree, env: { LC_ALL: 'C', DPKG_COLORS: 'never', TMPDIR: bench }, check: false };
  for (const action of ['--before-build', '--build']) {
    const args = [...flags, '-Zgzip', '-z1', action, '.'];
    const { exitCode, text, stderr } = await context.run('dpkg-source', args, launch);
    if (exitCode === 0) continue;
    const said = `${text}\n${stderr}`.replaceAll(`${bench}/`, '');
    return { outcome: 'refused', refusal: readRefusal(said, basename(tree)) };
  }
  return { outcome: 'built', without: without.map(String) };
}

/** A build begins with `debian/rules clean`, so a refusal is certain only if it holds without the untracked files. */
async function buildAsIfCleaned(patient: Patient): Promise<Trial> {
  const bench = patient.context.effects.temporaryDirectory();
  try {
    if (!patient.isNative) await provideOrigs(patient, bench);
    const trial = await build(patient, bench);
    const untracked = trial.outcome === 'refused' ? await untrackedSources(patient) : [];
    return untracked.length > 0 ? await build(patient, bench, untracked) : trial;
  } catch (error) {
    return { outcome: 'no-sources', findings: problemsOf(error) };
  }
}

/** Only dpkg-source knows its rules. It gets a copy, and `debian/rules` is not run. */
export async function trySourceBuild(patient: Patient): Promise<Trial> {
  const reason = await obstacle(patient);
  if (reason) return { outcome: 'not-tried', reason };
  return withProgress(patient.context.log, 'Trying a source build', () => buildAsIfCleaned(patient));
}
