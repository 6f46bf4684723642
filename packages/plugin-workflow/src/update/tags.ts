import { GbpError, type Ref } from '@gbp-ts/core';
import { isUpstreamVersion, tagToVersion, versionToTag } from '@gbp-ts/core/version';
import type { UpdateContext } from './options.ts';
import type { Package } from './record.ts';
import { compareUpstream, upstreamOf, withoutSuffix } from './versions.ts';

const shortName = (ref: string): string => ref.replace(/^refs\/tags\//, '');

function versionsAfter(format: string, refs: readonly string[], current: string): string[] {
  const versions = refs.flatMap((ref) => tagToVersion(format, shortName(ref)) ?? []).filter(isUpstreamVersion);
  return [...new Set(versions)].filter((version) => compareUpstream(version, current) > 0).sort(compareUpstream);
}

/** The newer versions that have a tag here, the newest last. */
export async function taggedAfter({ repository }: UpdateContext, format: string, current: string): Promise<string[]> {
  return versionsAfter(
    format,
    (await repository.refs('refs/tags')).map(({ name }) => name),
    current,
  );
}

/** The tags that upstream itself would give a version, such as `v1.1` or `foo-1.1`, each with its format. */
export async function upstreamsTags(
  { repository }: UpdateContext,
  version: string,
): Promise<(Ref & { format: string })[]> {
  const ending = withoutSuffix(version);
  return (await repository.refs('refs/tags')).flatMap((ref) => {
    const prefix = shortName(ref.name).slice(0, -ending.length);
    const fits = ref.name.endsWith(ending) && !/[\d.%]$|^(upstream|debian)\//.test(prefix);
    return fits ? [{ ...ref, format: `${prefix}%(version)s` }] : [];
  });
}

/** How upstream tags its releases, if the package is made from those tags. */
export async function followedFormat(
  context: UpdateContext,
  options: { readonly 'upstream-tag': string; readonly 'upstream-vcs-tag': string },
  old: Package,
): Promise<string | undefined> {
  if (options['upstream-vcs-tag']) return options['upstream-vcs-tag'];
  const format = options['upstream-tag'];
  if (!format.startsWith('upstream')) return format;
  const twin = (await upstreamsTags(context, upstreamOf(old))).find(({ target }) => target === old.upstream);
  return twin?.format ?? (old.tagged.length > 0 ? format : undefined);
}

async function upstreamRemote({ repository }: UpdateContext, upstreamBranch: string): Promise<string | undefined> {
  const config = await repository.gitConfig();
  const names = ['upstreamvcs', 'upstream', config.get(`branch.${upstreamBranch}.remote`), 'origin'];
  return names.find((name) => name && config.has(`remote.${name}.url`));
}

/** The ids of a remote's tags. If it cannot be reached, that is an error only where we know of nothing new. */
async function listRemote(context: UpdateContext, remote: string, mayFail: boolean): Promise<Map<string, string>> {
  const args = ['ls-remote', '--tags', '--refs', '--', remote];
  const { text, stderr, exitCode } = await context.repository.git(args, { check: false });
  if (exitCode === 0) return new Map([...text.matchAll(/^(\w+)\t(.+)$/gm)].map(([, id = '', ref = '']) => [ref, id]));
  const message = `Cannot list the tags of '${remote}': ${stderr.split('\n', 1).join('')}`;
  if (!mayFail) throw new GbpError('upstream-unreachable', message, 'Check the remote, or give the release as a file.');
  context.log.warn(message);
  return new Map();
}

interface TagQuery {
  readonly format: string;
  readonly upstreamBranch: string;
  readonly current: string;
  readonly wanted: string | undefined;
}

/** The wanted release or the newest, fetched if need be. `fetched` is the ref that the repository still lacks. */
export async function findTag(
  context: UpdateContext,
  { format, upstreamBranch, current, wanted }: TagQuery,
): Promise<{ version: string; id: string; fetched: string | undefined } | undefined> {
  const { repository, log } = context;
  const local = new Map((await repository.refs('refs/tags')).map(({ name, id }) => [name, id]));
  const refOf = (version: string): string => `refs/tags/${versionToTag(format, version)}`;
  // Left to ourselves, we take no release candidate.
  const newest = (refs: Iterable<string>): string | undefined =>
    versionsAfter(format, [...refs], current).findLast((version) => !/~|alpha|beta|rc|pre|dev|\d[ab]\d/i.test(version));
  const remote = wanted && local.has(refOf(wanted)) ? undefined : await upstreamRemote(context, upstreamBranch);
  const theirs = remote ? await listRemote(context, remote, !wanted && newest(local.keys()) !== undefined) : [];
  const all = new Map([...theirs, ...local]);
  const version = wanted ?? newest(all.keys());
  if (!version) return undefined;
  const [ref, id] = [refOf(version), all.get(refOf(version))];
  if (!id) {
    const remedy = "Check the version, and the format in 'upstream-tag' or 'upstream-vcs-tag'.";
    throw new GbpError('no-such-release', `There is no tag '${shortName(ref)}' for version ${version}`, remedy);
  }
  if (local.has(ref) || !remote) return { version, id, fetched: undefined };
  log.info(`Fetching '${shortName(ref)}' from '${remote}'`);
  const objectsOnly = ['--no-tags', '--refmap=', '--no-write-fetch-head', '--no-auto-gc', '--no-recurse-submodules'];
  await repository.git(['fetch', '--quiet', ...objectsOnly, '--', remote, ref]);
  return { version, id, fetched: ref };
}
