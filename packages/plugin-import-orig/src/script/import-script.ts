import { GbpError } from '@gbp-ts/core';
import { readEntries } from '../archive/entries.ts';
import { upstreamTagName } from '../history/tag.ts';
import { storeArchive } from '../objects/store-archive.ts';
import type { OrigContext } from '../orig/options.ts';
import type { Release } from '../orig/identify.ts';
import { importRelease } from '../orig/import-release.ts';
import { findKeyring } from '../orig/signature.ts';
import type { Situation } from '../orig/situation.ts';
import type { ImportedRelease } from '../results.ts';
import { fetchScript } from './fetch.ts';
import { runRules } from './rules.ts';
import { findAddress } from './settings.ts';
import { changedScript, releaseOf, wrapScript } from './tarball.ts';

/** Whether this version is imported already. It is an error if its content was another. */
async function isImported(
  context: OrigContext,
  { source, version }: Release,
  isSame: (commit: string) => Promise<boolean>,
): Promise<boolean> {
  const tag = upstreamTagName(context, version);
  const commit = await context.repository.resolveCommit(`refs/tags/${tag}`);
  if (!commit) return false;
  if (!(await isSame(commit))) throw changedScript(source, version, `the tag '${tag}'`);
  if (await context.effects.resumeInterrupted(`refs/tags/${tag}`)) return false;
  context.log.info(`${source} ${version} is unchanged and already imported as '${tag}': there is nothing to do`);
  return true;
}

async function importFromRules(context: OrigContext, situation: Situation): Promise<ImportedRelease | undefined> {
  const made = await runRules(context);
  if (!made) {
    if (context.effects.dryRun) return undefined;
    throw new GbpError(
      'no-rules-tarball',
      "'debian/rules get-orig-source' wrote no NAME_VERSION.orig.tar.* here or in the parent directory",
      "Give the script's URL, or set 'script-url' in debian/gbp.conf.",
    );
  }
  const { source } = made;
  const release = {
    source: situation.packaged?.source ?? made.release.source,
    version: context.options['upstream-version'] || made.release.version,
  };
  const isSame = async (commit: string): Promise<boolean> => {
    const { tree } = await storeArchive(context, {
      name: source.home,
      entries: readEntries(context, source.path),
      previous: commit,
    });
    return (await context.repository.diffTrees(commit, tree)).every(({ before, after }) => before?.id === after?.id);
  };
  if (await isImported(context, release, isSame)) return undefined;
  return importRelease(context, { situation, release, source, keys: await findKeyring(context, situation.debian.tip) });
}

export async function importScript(context: OrigContext, situation: Situation): Promise<ImportedRelease | undefined> {
  const address = findAddress(context);
  if (!address && !context.options.init) return importFromRules(context, situation);
  if (!address) throw new GbpError('init-without-script', '--init needs a script', 'Give its URL or path.');

  const script = await fetchScript(context, address);
  const release = releaseOf(script, situation.packaged?.source);
  const isSame = async (commit: string): Promise<boolean> =>
    (await context.repository.readFile(commit, script.fileName))?.equals(script.content) === true;
  const isStarting = context.options.init && !situation.packaged;
  if (!isStarting && (await isImported(context, release, isSame))) return undefined;
  const extend = context.options.init
    ? await (await import('./init/index.ts')).planPackaging(context, situation, script, release)
    : undefined;
  const keys = await findKeyring(context, situation.debian.tip);
  return importRelease(context, {
    situation,
    release,
    keys,
    extend,
    source: await wrapScript(context, script, release),
  });
}
