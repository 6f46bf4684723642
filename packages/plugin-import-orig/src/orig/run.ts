import { GbpError } from '@gbp-ts/core';
import { detectFormat } from '../archive/entries.ts';
import type { ImportOrigResult } from '../results.ts';
import type { OrigContext } from './options.ts';
import { identify } from './identify.ts';
import { importRelease } from './import-release.ts';
import { obtain } from './obtain.ts';
import { findKeyring } from './signature.ts';
import { survey } from './situation.ts';

/** As in gbp. */
const nothingNew = 4;

function findMisuse(context: OrigContext): string | undefined {
  const { args, options } = context;
  const forScripts = ['init', 'script-url', 'version-regex', 'version-command'];
  const stray = forScripts.find((option) => context.origin(option) === 'command-line');
  if (args.length > 1)
    return `An import takes one release, and the command line names ${args.length}: ${args.join(', ')}`;
  if (options.uscan && (options.script || args.length > 0)) return `--uscan does not go with ${args[0] ?? '--script'}`;
  if (stray && !options.script) return `--${stray} needs --script`;
  return options.uscan || options.script || args[0] ? undefined : 'The command line does not say where the release is';
}

export async function run(context: OrigContext): Promise<ImportOrigResult> {
  const { options, args, log } = context;
  const misuse = findMisuse(context);
  if (misuse)
    throw new GbpError('import-arguments', misuse, 'Give one file, directory or URL, or --uscan, or --script.');
  if (options.download) log.warn('--download is obsolete: a URL is always downloaded');

  const situation = await survey(context);
  if (options.script) {
    const { importScript } = await import('../script/import-script.ts');
    return { imported: await importScript(context, situation), exitCode: 0 };
  }
  const keys = await findKeyring(context, situation.debian.tip);
  const source = args[0]
    ? await obtain(context, args[0], keys !== undefined)
    : await (await import('../uscan/run.ts')).runUscan(context);
  if (!source) {
    log.info('uscan finds no newer release, so the packaged version is up to date');
    return { imported: undefined, exitCode: nothingNew };
  }
  // An error page saved as the tarball is refused before any question about it.
  detectFormat(source.path);
  const release = await identify(context, situation, source);
  return { imported: await importRelease(context, { situation, source, keys, release }), exitCode: 0 };
}
