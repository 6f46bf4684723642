import { cpSync, existsSync, rmSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { listPaths } from '../sources/listing.ts';
import type { ProvidedOrig } from '../sources/origs.ts';
import { labelExport } from './changelog.ts';
import { labelOf, type Job } from './job.ts';
import type { SnapshotContext } from './options.ts';
import { makeOrig, strayFiles } from './orig.ts';

/** Why upstream's orig will not do for this export, if it will not. */
async function lackOfOrig(context: SnapshotContext, tree: string, { origs }: Job): Promise<string | undefined> {
  if (!origs) return undefined;
  if (origs.length === 0) return 'There is no orig tarball, pristine-tar branch or upstream tag for this version';
  const stray = await strayFiles(context, tree, origs);
  return stray.length > 0 ? `These differ from the orig tarball: ${listPaths(stray)}` : undefined;
}

/** The working copy may hold the results of the last run, which are no part of the package. */
async function dropOldResults({ repository }: SnapshotContext, tree: string, job: Job): Promise<void> {
  const { output, directory } = job.settings;
  const inside = relative(join(repository.root, directory), output);
  if (!job.subject.isUncommitted || /^(\.\.(\/|$)|$)/.test(inside)) return;
  if (await repository.resolve(`HEAD:${join(directory, inside)}`)) return;
  rmSync(join(tree, inside), { recursive: true, force: true });
}

/** Many projects mark `debian` as export-ignore, to keep it out of their release tarballs. */
async function restorePackaging(context: SnapshotContext, tree: string, { settings, subject }: Job): Promise<void> {
  if (existsSync(join(tree, 'debian/changelog'))) return;
  const { repository } = context;
  const debian = join(settings.directory, 'debian');
  if (subject.isUncommitted) {
    cpSync(join(repository.root, debian), join(tree, 'debian'), { recursive: true, verbatimSymlinks: true });
    return;
  }
  const { stdout: input } = await repository.git(['archive', '--prefix=debian/', `${subject.commit.id}:${debian}`]);
  await context.run('tar', ['--no-same-owner', '-xf', '-'], { cwd: tree, input, env: { TAR_OPTIONS: undefined } });
}

/** Makes an export ready for the builder: it gets its version and, if need be, an orig. */
export async function prepareExport(context: SnapshotContext, tree: string, job: Job): Promise<void> {
  const { subject, builder, origs = [] } = job;
  await dropOldResults(context, tree, job);
  await restorePackaging(context, tree, job);
  // For root, tar ignores the umask.
  if (process.getuid?.() === 0) await context.start('chmod', ['-R', 'go-w', tree]).done;
  const lack = await lackOfOrig(context, tree, job);
  const label = labelOf(job, lack !== undefined);
  context.log.info(`Building ${subject.top.source} ${label.version}`);
  labelExport(tree, subject, label);
  if (!lack) return;
  if (builder.makesSource)
    context.log.warn(`${lack}. The orig is made from the tree, under an upstream version of its own`);
  for (const path of origFiles(origs)) rmSync(join(tree, '..', basename(path)));
  await makeOrig(context, tree, subject, label.version);
}

/** The tarballs, and upstream's signatures of them. */
export function origFiles(origs: readonly ProvidedOrig[]): string[] {
  return origs.flatMap(({ path }) => [path, `${path}.asc`]).filter(existsSync);
}
