import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { debianBranch, listSome, quoteShell, requireDebianBranch, type Repository } from '@gbp-ts/core';
import { compareVersions, tagToVersion, versionToTag } from '@gbp-ts/core/version';
import { ok, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';

/** The remote's branch that this one tracks, else origin's, else any of its name. */
async function remoteOf(repository: Repository, branch: string): Promise<string | undefined> {
  const all = (await repository.refs('refs/remotes')).map(({ name }) => name.slice('refs/remotes/'.length));
  const namesakes = all.filter((name) => name.slice(name.indexOf('/') + 1) === branch);
  const tracked = (await repository.gitConfig()).get(`branch.${branch}.remote`) ?? 'origin';
  return namesakes.find((name) => name === `${tracked}/${branch}`) ?? namesakes[0];
}

async function* checkBranch(repository: Repository, branch: string, option: string): AsyncIterable<Finding> {
  const remote = await remoteOf(repository, branch);
  if (await repository.resolve(`refs/heads/${branch}`)) {
    const isCurrent = !remote || (await repository.isAncestor(`refs/remotes/${remote}`, `refs/heads/${branch}`));
    yield isCurrent
      ? ok(`${option} is '${branch}'`)
      : warning(`'${branch}' lacks commits of '${remote}'`, "Run 'gbp pull'.");
  } else if (remote) {
    yield warning(`'${branch}' exists only as '${remote}'`, `git branch ${[branch, remote].map(quoteShell).join(' ')}`);
  } else {
    const others = (await repository.refs('refs/heads')).map(({ name }) => name.slice('refs/heads/'.length));
    yield warning(
      `${option} is '${branch}', and there is no such branch`,
      `Set '${option}' in debian/gbp.conf. The branches are ${listSome(others)}.`,
    );
  }
}

export async function* checkBranches({ context, isNative, isPackagingOnly }: Patient): AsyncIterable<Finding> {
  const { repository, options } = context;
  yield* checkBranch(repository, await debianBranch(context), 'debian-branch');
  if (!isNative && !isPackagingOnly)
    yield* checkBranch(repository, String(options['upstream-branch']), 'upstream-branch');
  if (repository.isShallow()) {
    yield warning('This clone is shallow, so tags and history may be missing', 'git fetch --unshallow --tags');
  }
  if (existsSync(join(repository.commonDir, 'gbp', 'journal'))) {
    yield warning('Another run of gbp is at work, or was killed', 'The next command that writes undoes a killed one.');
  }
  if ((await repository.currentBranch())?.startsWith('patch-queue/')) {
    yield warning('You are on a patch queue', "'gbp pq export' writes the patches and goes back to the Debian branch.");
  }
  if (!options['ignore-branch'] && !options['ignore-new']) await requireDebianBranch(context, 'git-');
}

async function* checkUpstreamTags({ context, version, upstreamTag }: Patient): AsyncIterable<Finding> {
  const { repository, options } = context;
  const tags = (await repository.refs('refs/tags')).map(({ name }) => name.slice('refs/tags/'.length));
  yield tags.includes(upstreamTag)
    ? ok(`Upstream ${version.upstream} is tagged as '${upstreamTag}'`)
    : warning(`There is no tag '${upstreamTag}'`, 'Without it, the orig must come from a file or from pristine-tar.');
  for (const tag of tags.toReversed()) {
    const tagged = tagToVersion(String(options['upstream-tag']), tag);
    if (!tagged || !/^\d/.test(tagged) || compareVersions(`0:${tagged}-0`, `0:${version.upstream}-0`) <= 0) continue;
    if (!(await repository.isAncestor(`refs/tags/${tag}`, 'HEAD'))) continue;
    yield warning(`'${tag}' is merged, but debian/changelog is still at ${version.upstream}`, "Run 'gbp dch'.");
    return;
  }
}

export async function* checkTags(patient: Patient): AsyncIterable<Finding> {
  const { repository, options } = patient.context;
  const { version, distribution } = patient.top;
  if (!patient.isNative) yield* checkUpstreamTags(patient);
  const tag = versionToTag(String(options['debian-tag']), version);
  const [tagged, head] = await Promise.all([`refs/tags/${tag}`, 'HEAD'].map((name) => repository.resolveCommit(name)));
  if (!tagged) {
    yield ok(
      `${version} is not tagged yet; ${distribution === 'UNRELEASED' ? "'gbp dch --release'" : "'gbp tag'"} is next`,
    );
  } else if (tagged === head) {
    yield ok(`This commit is tagged as '${tag}'`);
  } else {
    yield warning(`${version} is tagged as '${tag}' on another commit`, "Start the next version with 'gbp dch'.");
  }
}
