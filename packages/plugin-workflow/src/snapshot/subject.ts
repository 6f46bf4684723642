import { join } from 'node:path';
import { GbpError, listSome, readIfPresent, type Commit, type Context } from '@gbp-ts/core';
import { changelogEntries, readTopEntry, type ChangelogEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat } from '@gbp-ts/core/control';
import { versionToTag } from '@gbp-ts/core/version';
import { readCommitted } from '../sources/committed.ts';
import type { Settings } from './settings.ts';

/** What is built. All of it is known from the one commit, so a shallow clone gives the same. */
export interface Subject {
  readonly commit: Commit;
  /** As `--git-export` takes it. */
  readonly tree: string;
  /** In seconds: when the commit was made or, for uncommitted work, now. */
  readonly time: number;
  readonly isUncommitted: boolean;
  /** The commit has the tag of the changelog's version. */
  readonly isRelease: boolean;
  readonly isNative: boolean;
  readonly top: TopEntry;
  /** The newest entry below the top that is not UNRELEASED. */
  readonly earlier: ChangelogEntry | undefined;
  readonly control: Buffer | undefined;
}

async function findCommit({ repository }: Context<unknown>, revision: string): Promise<Commit> {
  const id = await repository.resolveCommit(revision);
  const [commit] = id ? await repository.log({ include: [id], limit: 1 }) : [];
  if (commit) return commit;
  throw new GbpError(
    'bad-export',
    `Cannot build '${revision}': it is no commit of this repository`,
    revision === 'HEAD' ? 'Make a first commit.' : 'Give --export a branch, a tag, an id, INDEX or WC.',
  );
}

/** The tag that a job runs for, which its checkout may lack. */
function tagOfJob({ env }: Context<unknown>, commit: string): string | undefined {
  if (env.CI_COMMIT_SHA === commit) return env.CI_COMMIT_TAG;
  return env.GITHUB_SHA === commit ? /^refs\/tags\/(.+)/.exec(env.GITHUB_REF ?? '')?.[1] : undefined;
}

async function isTagged(
  context: Context<unknown>,
  { env }: Settings,
  commit: string,
  version: string,
): Promise<boolean> {
  for (const command of ['buildpackage', 'tag'] as const) {
    const format = (await context.settingsOf(command, { env })).options['debian-tag'];
    const tag = versionToTag(format, version);
    if (tag === tagOfJob(context, commit)) return true;
    if ((await context.repository.resolveCommit(`refs/tags/${tag}`)) === commit) return true;
  }
  return false;
}

async function noChangelog({ repository }: Context<unknown>, commit: string, path: string): Promise<GbpError> {
  const paths = (await repository.listTree(commit)).map((entry) => String(entry.path));
  const packages = paths.flatMap((other) => /^(.+)\/debian\/changelog$/.exec(other)?.[1] ?? []);
  return new GbpError(
    'not-a-package',
    `There is no ${path} to build from`,
    packages.length > 0
      ? `Name the package with --package-dir: ${listSome(packages)}.`
      : 'Check out the branch that holds the packaging. If that is not committed yet, pass --export=WC.',
  );
}

function earlierRelease(changelog: Buffer, top: TopEntry): ChangelogEntry | undefined {
  for (const entry of changelogEntries(changelog)) {
    if (entry.offset > top.offset && !isUnreleased(entry)) return entry;
  }
  return undefined;
}

export const isUnreleased = ({ distribution }: ChangelogEntry): boolean => /^UNRELEASED/i.test(distribution);

export async function readSubject(context: Context<unknown>, settings: Settings): Promise<Subject> {
  const { repository } = context;
  const { options, directory } = settings;
  const isUncommitted = options.export === 'WC' || options.export === 'INDEX';
  const commit = await findCommit(context, isUncommitted ? 'HEAD' : options.export);
  const pathOf = (name: string): string => join(directory, 'debian', name);
  const read = async (name: string): Promise<Buffer | undefined> => {
    if (options.export === 'WC') return readIfPresent(join(repository.root, pathOf(name)));
    return readCommitted(repository, isUncommitted ? '' : commit.id, pathOf(name));
  };
  const [changelog, format, control] = await Promise.all(['changelog', 'source/format', 'control'].map(read));
  if (!changelog) throw await noChangelog(context, commit.id, pathOf('changelog'));
  const top = readTopEntry(changelog, pathOf('changelog'));
  return {
    commit,
    tree: `${isUncommitted ? options.export : commit.id}${directory && `:${directory}`}`,
    time: isUncommitted ? Math.floor(Date.now() / 1000) : parseInt(commit.committer.date),
    isUncommitted,
    isRelease: !isUncommitted && (await isTagged(context, settings, commit.id, top.version)),
    isNative: isNative(parseSourceFormat(format), top.version),
    top,
    earlier: earlierRelease(changelog, top),
    control,
  };
}
