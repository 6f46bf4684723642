import { existsSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { GbpError, listSome, type Context } from '@gbp-ts/core';
import { sourcesIn, type Sources } from '../build/sources.ts';
import { recipeFor } from '../build/systems.ts';
import { compareReleases, isSameVersion } from '../formats/tarball-names.ts';
import type { Project } from '../project/project.ts';
import { enterLocal } from '../vcs/git.ts';
import type { Source } from '../vcs/types.ts';
import type { Declaration } from './declaration.ts';
import { declarationsIn } from './declared.ts';
import { isPrerelease, levelOfCommits, raise, type Level } from './forms.ts';
import { knownVersions, previousTag } from './history.ts';
import { warnOfLeftovers } from './leftovers.ts';

export interface Bump {
  readonly version: string;
  /** Writes the version into the sources and commits them, unless they have it. */
  commit(): Promise<void>;
}

const subjectOf = ({ name }: Project, version: string): string => `Release ${name} ${version}`;

async function enterWorkTree({ choices, settings }: Project, source: Source): Promise<Context<unknown>> {
  const local = await enterLocal(source, choices.branch);
  if (
    local &&
    !local.context.repository.bare &&
    local.branch &&
    local.branch === (await local.context.repository.currentBranch())
  )
    return local.context;
  throw new GbpError(
    'bump-needs-work-tree',
    `--bump commits to the branch that is released, which is not checked out in ${source.location}`,
    `Run it in a git clone that is on that branch, with no other 'giturl' for [${settings.name}].`,
  );
}

/** The file that a name stands for, which differs for a link. */
function fileBehind(root: string, name: string): string {
  const path = join(root, name);
  return existsSync(path) ? relative(realpathSync(root), realpathSync(path)) : name;
}

/** The work tree's files, without those that git does not track, such as a generated `_version.py`. */
async function trackedSources({ repository }: Context<unknown>): Promise<Sources> {
  const files = (await repository.listTree('HEAD')).filter(({ mode }) => mode.startsWith('100'));
  const tracked = new Set(files.map(({ path }) => String(path)));
  const all = sourcesIn(repository.root);
  return { ...all, read: (name) => (tracked.has(fileBehind(repository.root, name)) ? all.read(name) : '') };
}

async function requireCommitted({ repository }: Context<unknown>, places: readonly Declaration[]): Promise<void> {
  const changed = (await repository.status()).filter(({ path }) => places.some(({ file }) => file === String(path)));
  if (changed.length === 0) return;
  throw new GbpError(
    'bump-over-changes',
    `--bump would commit your uncommitted changes to ${listSome(changed.map(({ path }) => path))}`,
    'Commit or stash them first.',
  );
}

function automaticLevel(messages: readonly string[], since: string | undefined): Level {
  const level = levelOfCommits(messages);
  if (level) return level;
  throw new GbpError(
    'nothing-to-bump',
    `No commit${since ? ` since ${since}` : ''} is marked as a feature, a fix or a breaking change`,
    'To release all the same, pass --bump patch.',
  );
}

function rewrite(text: string, places: readonly Declaration[], version: string): Buffer {
  const edits = places.flatMap((place): [Declaration, string][] => {
    const parts = place.numbers ? version.split('.') : [version];
    return (place.numbers ?? [place]).map((piece, index) => [piece, parts[index] ?? '0']);
  });
  const fromTheEnd = edits.toSorted(([left], [right]) => right.offset - left.offset);
  const edit = (rest: string, [{ offset, version: old }, next]: [Declaration, string]): string =>
    rest.slice(0, offset) + next + rest.slice(offset + old.length);
  return Buffer.from(fromTheEnd.reduce(edit, text), 'latin1');
}

function requireRoom(places: readonly Declaration[], version: string): void {
  const short = places.find(({ numbers }) => numbers && numbers.length < version.split('.').length);
  if (!short) return;
  throw new GbpError(
    'bad-release-version',
    `${short.file} has a variable for each number of ${short.version}, and none for the last of ${version}`,
    'Add one, or pass --bump minor.',
  );
}

/** Works out the next version. It changes nothing until `commit`. */
export async function planBump(project: Project, source: Source, wanted: Level | 'auto'): Promise<Bump> {
  const local = await enterWorkTree(project, source);
  const { repository, effects, log } = local;
  const sources = await trackedSources(local);
  const all = declarationsIn(sources, recipeFor({ ...project, mode: 'create' }, repository.root));
  const declared = all[0]?.version;
  const places = all
    .filter(({ version }) => version === declared)
    .map((place) => ({ ...place, file: fileBehind(repository.root, place.file) }))
    .filter(
      (place, index, list) => index === list.findIndex((one) => one.file === place.file && one.offset === place.offset),
    );
  await requireCommitted(local, places);

  const since = await previousTag(project, source);
  const commits = await repository.log({ include: ['HEAD'], exclude: since ? [`refs/tags/${since}`] : [] });
  const messages = commits.map(({ message }) => message);
  // A branch for an old series goes on from its own version.
  const known = await knownVersions(project, source);
  const base = declared ?? known.at(-1) ?? '0.0.0';
  // An earlier --bump whose release failed must not cost a second number.
  const isBumped = messages.some((message) => message.split('\n', 1)[0] === subjectOf(project, base));
  const isOut = known.some((other) => isSameVersion(other, base));
  const level = wanted === 'auto' ? automaticLevel(messages, since) : wanted;
  const version = raise(base, level, isPrerelease(base) || (isBumped && !isOut));
  if (known.some((other) => compareReleases(other, version) === 0)) {
    throw new GbpError(
      'already-released',
      `The sources have ${base}, and the next version, ${version}, is already tagged or released`,
      'Commit the last released version in the sources, or give the version instead of --bump.',
    );
  }

  requireRoom(places, version);

  async function commit(): Promise<void> {
    if (version === declared) return;
    const paths = [...new Set(places.map(({ file }) => file))];
    if (declared ?? known.length > 0) await warnOfLeftovers(local, base, paths);
    if (paths.length === 0) {
      log.info(`The sources state no version, so only the tag has ${version}`);
      return;
    }
    await effects.transaction(async () => {
      for (const path of paths) {
        const inFile = places.filter(({ file }) => file === path);
        await effects.writeFile(join(repository.root, path), rewrite(sources.read(path), inFile, version));
      }
      await effects.commit({ paths, message: `${subjectOf(project, version)}\n` });
    });
    if (!effects.dryRun) log.info(`Committed ${version} in ${paths.join(', ')}`);
  }
  return { version, commit };
}
