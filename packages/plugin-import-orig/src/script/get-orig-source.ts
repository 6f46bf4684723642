import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import type { Source } from '../orig/obtain.ts';
import { place } from '../orig/parent-directory.ts';
import type { ScriptContext } from './options.ts';
import { fetchScript } from './fetch.ts';
import { runRules } from './rules.ts';
import { findAddress, packageRoot } from './settings.ts';
import { releaseOf, wrapScript } from './tarball.ts';

async function makeTarball(context: ScriptContext, address: string): Promise<Source> {
  const changelog = readIfPresent(join(packageRoot(context), 'debian/changelog'));
  const packageName = changelog && readTopEntry(changelog).source;
  const script = await fetchScript(context, address);
  const source = await wrapScript(context, script, releaseOf(script, packageName));
  if (source.placements.length === 0) context.log.info(`${source.home} holds this script already`);
  return source;
}

export async function run(context: ScriptContext): Promise<void> {
  if (context.args.length > 1) {
    throw new GbpError(
      'script-arguments',
      `There is more than one script: ${context.args.join(', ')}`,
      'Give one URL or file.',
      { exitCode: 2 },
    );
  }
  const address = findAddress(context);
  const source = address ? await makeTarball(context, address) : (await runRules(context))?.source;
  if (!source?.placements.length) return;
  await place(context, source.placements);
  if (!context.effects.dryRun) context.log.info(`Wrote ${source.home}`);
}
