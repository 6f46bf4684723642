import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeText, isDirectory, namesIn, readIfPresent } from '@gbp-ts/core';
import { readTarball } from '@gbp-ts/core/tarball';
import { archiveEnding, compareReleases, isSameVersion } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { canTag, findVersionControl } from '../vcs/open.ts';
import { numbersOf } from '../version/forms.ts';
import { knownVersions, previousTag, releasedVersions } from '../version/history.ts';
import { partsOfDebianChangelog, partsOfNews, type Part } from './parts.ts';

const debianChangelog = 'debian/changelog';
const usualFiles = ['NEWS', 'CHANGELOG', 'CHANGES', 'HISTORY'].flatMap((name) =>
  ['', '.md', '.rst', '.txt'].map((end) => name + end),
);
/** These may as well list edits, as GNU's ChangeLog does, or point elsewhere. Only a part with a heading counts. */
const otherFiles = /^(docs?\/)?(news|change-?log|changes|history|release[-_]?notes)(\.(md|rst|txt|markdown|adoc))?$/i;
const mostCommits = 100;

function isUsual(path: string): boolean {
  return path !== 'ChangeLog' && usualFiles.some((name) => name.toLowerCase() === path.toLowerCase());
}

/** Where a file comes among those that may have the notes; -1 if it is none of them. */
function rankOf({ settings }: Job, path: string): number {
  const named = settings.get('news');
  if (named) return join(named) === path ? 0 : -1;
  if (isUsual(path)) return usualFiles.findIndex((name) => name.toLowerCase() === path.toLowerCase());
  return path === debianChangelog ? usualFiles.length + 1 : otherFiles.test(path) ? usualFiles.length : -1;
}

async function hasSources({ context, settings, plan }: Job): Promise<boolean> {
  return plan.revision !== undefined && (await findVersionControl(context, settings)) !== undefined;
}

/** The part for this version; else the newest, unless that is about a release that is out or overtaken. */
async function choose(job: Job, files: ReadonlyMap<string, Buffer>): Promise<string | undefined> {
  const inOrder = [...files].sort(([left], [right]) => rankOf(job, left) - rankOf(job, right));
  const isThis = ({ version }: Part): boolean => version !== undefined && compareReleases(version, job.version) === 0;
  const lists = inOrder.map(([path, bytes]) => {
    if (path === debianChangelog) return partsOfDebianChangelog(bytes).filter(({ text }) => text);
    const parts = partsOfNews(decodeText(bytes), /^\d+$/.test(job.version)).filter(({ text }) => text);
    if (isUsual(path) || job.settings.get('news')) return parts;
    return parts.filter((part) => isThis(part) || (part.version === undefined && !part.isHeadless));
  });
  const known = (await hasSources(job))
    ? await knownVersions(job.project, await job.source())
    : releasedVersions(job.project);
  const earlier = known.filter((other) => compareReleases(other, job.version) < 0);
  const isNew = ({ version }: Part): boolean =>
    version === undefined ||
    !(
      // --bump leaves a version behind, whether or not a tag says that it is out.
      (job.choices.bump !== undefined && compareReleases(numbersOf(version), job.version) < 0) ||
      known.some((other) => isSameVersion(other, version)) ||
      earlier.some((other) => compareReleases(version, other) < 0)
    );
  return lists.map((parts) => parts.find(isThis) ?? parts.slice(0, 1).find(isNew)).find(Boolean)?.text;
}

/** What the built sources say of this release. It must be read before the tree is published. */
export function notesInTree(job: Job): Promise<string | undefined> {
  const inFolder = (folder: string): string[] =>
    isDirectory(join(job.tree, folder)) ? namesIn(join(job.tree, folder)).map((name) => join(folder, name)) : [];
  const paths = [...['.', 'docs', 'doc'].flatMap(inFolder), debianChangelog, join(job.settings.get('news') ?? '.')];
  const files = paths.flatMap((path) => {
    const file = join(job.tree, path);
    const bytes = rankOf(job, path) >= 0 && !isDirectory(file) && readIfPresent(file);
    return bytes ? [[path, bytes] as const] : [];
  });
  return files.length > 0 ? choose(job, new Map(files)) : Promise.resolve(undefined);
}

async function notesInTarball(job: Job): Promise<string | undefined> {
  const tarball = job.artifacts.find(
    ({ name }) => /\.crate$/.test(name) || (archiveEnding.test(name) && !name.endsWith('.zip')),
  );
  const files = new Map<string, Buffer>();
  for await (const { path, type, content } of tarball ? readTarball(job.context, tarball.path) : []) {
    const belowTop = String(path).replace(/^(\.\/)?([^/]*\/)?/, '');
    if (type === 'file' && rankOf(job, belowTop) >= 0) files.set(belowTop, await buffer(content));
  }
  return choose(job, files);
}

async function notesOfCommits(job: Job): Promise<string | undefined> {
  const source = (await hasSources(job)) ? await job.source() : undefined;
  if (!source || !canTag(source)) return undefined;
  const since = await previousTag(job.project, source, job.plan.isSnapshot ? undefined : job.version);
  const changes = await source.changes(since, await job.taggedRevision());
  const subjects = changes
    .map(({ subject }) => subject)
    .filter((text) => text !== `Release ${job.name} ${job.version}`);
  const more = subjects.length > mostCommits ? [`and ${subjects.length - mostCommits} more`] : [];
  return [...subjects.slice(0, mostCommits), ...more].map((subject) => `- ${subject}`).join('\n');
}

/** The notes for the mail and the forges. The first to ask settles them, so all get the same. */
export async function notesOf(job: Job): Promise<string> {
  const { state, settings, plan, context } = job;
  state.news ??= plan.prepared ? await notesInTarball(job) : undefined;
  const named = settings.get('news');
  if (named && state.news === undefined) context.log.warn(`The release has no ${named}, or nothing new in it`);
  return (state.news ??= (await notesOfCommits(job)) ?? '');
}
