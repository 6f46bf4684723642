import { GbpError, hasRemote, listSome, quoteShell, readableBranch } from '@gbp-ts/core';
import { tagToVersion, versionToTag } from '@gbp-ts/core/version';
import type { SourcePackage } from '../source.ts';
import { flag } from '../wording.ts';
import type { OrigContext } from './types.ts';

/** Matches a tag that holds the version, however it is punctuated, with or without a repack suffix. */
function versionPattern(version: string): RegExp {
  const parts = version.replace(/[+~.-](dfsg|ds|repack).*$/, '').match(/\d+|[a-z]+/gi) ?? [];
  const joined = parts.join('[._~+-]?').replace(/(?<=\d\[\._~\+-\])\?(?=\d)/g, '');
  return new RegExp(`(?<!\\d[._]?)${joined}(?![._]?\\d)`, 'i');
}

/** The format that gives this tag for this version, if there is one. */
function formatOf(tag: string, version: string): string | undefined {
  return ['%(version)s', '%(hversion)s', '%(version%.%_)s', '%(version%~%-)s', '%(version%~%)s']
    .map((field) => tag.replace(versionToTag(field, version), () => field))
    .find((format) => format !== tag);
}

export async function explainMissingTag(context: OrigContext, source: SourcePackage, tag: string): Promise<GbpError> {
  const { repository, options, config, command } = context;
  const { upstreamVersion: version } = source;
  const tags = (await repository.refs('refs/tags')).map(({ name }) => name.slice('refs/tags/'.length));
  const pattern = versionPattern(version);
  const debianTag = config.get(command, 'debian-tag')?.value ?? 'debian/%(version)s';
  const near = tags.filter((name) => pattern.test(name) && !tagToVersion(debianTag, name)?.includes('-'));
  const format = near.map((name) => formatOf(name, version)).find(Boolean);
  const others = tags.filter((name) => tagToVersion(options['upstream-tag'], name)).reverse();
  const hasBranch = await readableBranch(repository, options['upstream-branch']);
  const canFetch = await hasRemote(repository);

  const advice = [
    near.length > 0 && `Tags that look like it: ${listSome(near)}.`,
    near.length === 0 && others.length > 0 && `Tags of other upstream versions: ${listSome(others, 5)}.`,
    format &&
      `Pass ${flag(context, 'upstream-tag')}=${quoteShell(format)}, or set 'upstream-tag' so in debian/gbp.conf.`,
    !format && near[0] && `If that is it, tag it: git tag ${quoteShell(tag)} ${quoteShell(`${near[0]}^{}`)}`,
    repository.isShallow() && "This clone is shallow: 'git fetch --unshallow --tags' gets the tags.",
    near.length === 0 &&
      `${canFetch ? "Get the tag with 'git fetch --tags', or import" : 'Import'} ${version} with 'gbp import-orig'.`,
    hasBranch &&
      `If the tip of '${options['upstream-branch']}' is ${version}, set 'upstream-tree = BRANCH' in debian/gbp.conf, ` +
        `or pass ${flag(context, 'upstream-tree')}=BRANCH to 'gbp ${command}'.`,
    `If you have the tarball, name its directory with ${flag(context, 'tarball-dir')}.`,
  ];
  return new GbpError(
    'upstream-tag-missing',
    `Building ${source.name} needs the orig tarball of ${version}, which is made from the tag '${tag}', but there is no such tag`,
    advice.filter(Boolean).join('\n'),
  );
}
