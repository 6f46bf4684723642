import { join } from 'node:path';
import { debianBranch, readIfPresent } from '@gbp-ts/core';
import { packagingBranches, trackingRef } from '../branches.ts';
import type { CloneContext } from '../options.ts';

/** A ref's name holds no backslash and no line end. */
const quote = (text: string): string => `"${text.replaceAll('"', '\\"')}"`;

/** Does what `git branch --track` does for each name, which would read and write the growing configuration each time. */
async function createTracking({ repository, effects }: CloneContext, tips: ReadonlyMap<string, string>): Promise<void> {
  if (tips.size === 0) return;
  const rebases = /^(always|remote)$/.test((await repository.gitConfig()).get('branch.autosetuprebase') ?? '');
  const sections = [...tips.keys()].map(
    (name) =>
      `[branch ${quote(name)}]\n\tremote = origin\n\tmerge = ${quote(`refs/heads/${name}`)}\n${rebases ? '\trebase = true\n' : ''}`,
  );
  const path = join(repository.commonDir, 'config');
  await effects.writeFile(
    path,
    Buffer.concat([readIfPresent(path) ?? Buffer.alloc(0), Buffer.from(sections.join(''))]),
  );
  await effects.updateRefs(
    [...tips].map(([name, to]) => ({ ref: `refs/heads/${name}`, from: undefined, to })),
    'clone',
  );
}

/** Makes the local branches of a fresh clone. */
export async function trackBranches(context: CloneContext): Promise<void> {
  const { repository, options, log } = context;
  const [refs, debian, current] = await Promise.all([
    repository.refs('refs/remotes/origin'),
    debianBranch(context),
    repository.currentBranch(),
  ]);
  const offered = new Map(refs.map(({ name, id }) => [name.slice(trackingRef('origin', '').length), id]));
  const packaging = packagingBranches(debian, options);
  const isWanted = (name: string): boolean =>
    name !== current && !/^(HEAD$|-)/.test(name) && (options.all || packaging.includes(name));
  await createTracking(context, new Map([...offered].filter(([name]) => isWanted(name))));
  if (debian !== current && offered.has(debian) && context.origin('debian-branch') !== 'default') {
    log.info(`The Debian branch is '${debian}'; 'git switch ${debian}' takes you there`);
  }
}
