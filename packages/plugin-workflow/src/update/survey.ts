import { join, resolve } from 'node:path';
import {
  checkAll,
  explainChanges,
  GbpError,
  holdsOnlyPackaging,
  listSome,
  requireDebianBranch,
  requireNotCheckedOutElsewhere,
  throwProblems,
} from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat } from '@gbp-ts/core/control';
import { versionToTag } from '@gbp-ts/core/version';
import { unexportedCommits } from '@gbp-ts/plugin-pq/api';
import { requireNotBehind } from '../checks.ts';
import { readLayout } from './layout.ts';
import type { UpdateContext } from './options.ts';
import { workBranch, type Package } from './record.ts';
import { branchOf, storedComponents, usesPristineTar, type Settings } from './settings.ts';
import { taggedAfter } from './tags.ts';
import { upstreamOf } from './versions.ts';

async function isDebianOnly(context: UpdateContext, start: string, upstream: string | undefined): Promise<boolean> {
  const { repository } = context;
  if (await holdsOnlyPackaging(repository, start)) return true;
  if (!(await context.settingsOf('buildpackage')).options.overlay) return false;
  return !upstream || !(await repository.isAncestor(upstream, start));
}

async function readPackage(context: UpdateContext, settings: Settings, branch: string): Promise<Package> {
  const { repository } = context;
  const start = (await repository.resolve(`refs/heads/${branch}`)) ?? (await repository.resolve('HEAD'));
  const changelog = start && (await repository.readFile(start, 'debian/changelog'));
  if (!changelog) {
    throw new GbpError(
      'nothing-to-update',
      `There is no debian/changelog on '${branch}', so there is no package to update`,
      "Import a first version with 'gbp import-orig', and commit its packaging.",
    );
  }
  const { source, version } = readTopEntry(changelog);
  if (isNative(parseSourceFormat(await repository.readFile(start, 'debian/source/format')), version)) {
    throw new GbpError(
      'update-of-native-package',
      `${source} ${version} is a native package, which has no upstream to update from`,
      "Commit your changes here, and start the next version with 'gbp dch'.",
    );
  }
  const format = settings.options['upstream-tag'];
  const [upstream, tagged, stored] = await Promise.all([
    repository.resolveCommit(`refs/tags/${versionToTag(format, upstreamOf({ version }))}`),
    taggedAfter(context, format, upstreamOf({ version })),
    storedComponents(context, { source, version }),
  ]);
  const debianOnly = await isDebianOnly(context, start, upstream);
  return { source, version, branch, start, upstream, debianOnly, tagged, stored };
}

/** The release itself may well have been downloaded into the work tree. */
async function requireNoChanges({ repository, args, cwd }: UpdateContext): Promise<void> {
  const archives = args.flatMap((arg) => ['', '.asc', '.sig'].map((end) => resolve(cwd, arg + end)));
  const changes = (await repository.status()).filter(
    ({ path }) => !archives.includes(join(repository.root, String(path))),
  );
  const findings = await explainChanges(repository, changes, 'Commit or stash them.');
  throwProblems(findings.map(({ message, remedy }) => new GbpError('unclean-tree', message, remedy)));
}

async function requireExportedQueue(context: UpdateContext, branch: string): Promise<void> {
  const commits = await unexportedCommits(context, branch);
  if (commits.length === 0) return;
  throw new GbpError(
    'queue-not-exported',
    `'patch-queue/${branch}' has work that is not exported: ${listSome(commits)}`,
    "Bring it into debian/patches with 'gbp pq export --commit', or give it up with 'gbp pq drop'.",
  );
}

async function requireFreeWorkBranch({ repository }: UpdateContext, branch: string): Promise<void> {
  const name = workBranch({ branch });
  if (!(await repository.resolve(`refs/heads/${name}`))) return;
  throw new GbpError(
    'update-branch-exists',
    `The branch '${name}' is left from an earlier update`,
    `Finish that update in its worktree, or delete the branch: git branch -D ${name}`,
  );
}

/** Reports all that stands in the way at once. */
export async function survey(
  context: UpdateContext,
  settings: Settings,
  checkSource: (old: Package) => Promise<unknown>,
): Promise<Package> {
  const { repository } = context;
  const branch = await branchOf(context, settings);
  const old = readPackage(context, settings, branch);
  const known = old.catch(() => undefined);
  const moving = [settings.options['upstream-branch'], `patch-queue/${branch}`];
  await checkAll([
    (): unknown => old,
    (): unknown => requireDebianBranch({ ...context, ...settings }),
    (): unknown => requireNoChanges(context),
    (): unknown => requireNotBehind(repository, branch),
    (): unknown => moving[0] !== branch && requireNotBehind(repository, settings.options['upstream-branch']),
    (): unknown => requireFreeWorkBranch(context, branch),
    ...moving.map((name) => (): unknown => requireNotCheckedOutElsewhere(repository, name)),
    ...[
      checkSource,
      (): unknown => requireExportedQueue(context, branch),
      (found: Package): unknown => usesPristineTar(settings, found) && requireNotBehind(repository, 'pristine-tar'),
    ].map((check) => (): unknown => known.then((found) => found && check(found))),
  ]);
  return { ...(await old), ...(await readLayout(context, settings, await old)) };
}
