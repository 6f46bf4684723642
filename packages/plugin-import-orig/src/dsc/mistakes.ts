import { errorCode, parseIni, quoteShell, type Repository } from '@gbp-ts/core';
import { readPackaged } from '../history/packaging.ts';
import type { DscContext } from './options.ts';
import type { Situation } from './situation.ts';
import type { SourcePackage } from './source-package.ts';

/** Packages do get renamed, so this is no error. */
export async function warnOfOtherPackage(
  context: DscContext,
  { debian }: Situation,
  dsc: SourcePackage,
): Promise<void> {
  // An old changelog that cannot be read is no reason to stop.
  const packaged = debian.tip ? await readPackaged(context, debian.tip).catch(() => undefined) : undefined;
  if (!packaged || packaged.source === dsc.source) return;
  context.log.warn(
    `This is the source package '${dsc.source}', but the branch '${debian.name}' holds '${packaged.source}'`,
  );
}

/** What a commit's `debian/gbp.conf` tells a build about this option. */
async function configured(repository: Repository, commit: string, option: string): Promise<string | undefined> {
  const content = await repository.readFile(commit, 'debian/gbp.conf');
  try {
    const sections = content && parseIni(content, 'debian/gbp.conf').sections;
    return ['buildpackage', 'git-buildpackage', 'DEFAULT']
      .map((name) => sections?.get(name)?.entries.get(option))
      .find(Boolean)?.value;
  } catch (error) {
    // The next command names the line.
    if (errorCode(error)) return undefined;
    throw error;
  }
}

/** The imported `gbp.conf` was written for the maintainer's repository, and now rules this one. */
export async function warnOfOtherBranches(
  { repository, log }: DscContext,
  { debian, upstream }: Situation,
  dsc: SourcePackage,
  commit: string,
): Promise<void> {
  for (const [option, { name }] of Object.entries({
    'debian-branch': debian,
    ...(dsc.packaging && { 'upstream-branch': upstream }),
  })) {
    const wanted = await configured(repository, commit, option);
    if (!wanted || wanted === name || (debian.tip && wanted === (await configured(repository, debian.tip, option))))
      continue;
    const exists = await repository.resolve(`refs/heads/${wanted}`);
    const remedy = exists ? '' : `\nRename the branch: git branch -m ${quoteShell(name)} ${quoteShell(wanted)}`;
    log.warn(`The imported debian/gbp.conf sets ${option} to '${wanted}', but the import is on '${name}'${remedy}`);
  }
}
