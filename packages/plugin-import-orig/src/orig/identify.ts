import { basename } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { compareVersions, isUpstreamVersion, withoutEpoch } from '@gbp-ts/core/version';
import { readEntries } from '../archive/entries.ts';
import { readSpelling, requireUpstreamVersion } from '../history/tag.ts';
import type { OrigContext } from './options.ts';
import { guessFromName, isPackageName, namesResemble, type Guess } from './names.ts';
import type { Source } from './obtain.ts';
import type { Situation } from './situation.ts';

export interface Release {
  readonly source: string;
  readonly version: string;
}

/** From the file's name, else from its leading directory: `v1.1.tar.gz` usually holds `foo-1.1/`. */
async function guess(context: OrigContext, path: string, source: string | undefined): Promise<Guess> {
  const outer = guessFromName(basename(path), source);
  if (outer.name) return outer;
  for await (const entry of readEntries(context, path)) {
    const inner = guessFromName(/^(?:\.\/)?([^/]+)\//.exec(String(entry.path))?.[1] ?? '', source);
    return { name: inner.name, version: outer.version ?? inner.version };
  }
  return outer;
}

/** With nobody to ask, the answer is the guess. */
async function ask(
  { options, prompt, log }: OrigContext,
  what: string,
  guessed: string | undefined,
  isValid: (answer: string) => boolean,
): Promise<string | undefined> {
  if (!options.interactive || !prompt.available) return guessed;
  for (;;) {
    const answer = await prompt.ask(`What is the ${what}?`, guessed);
    if (isValid(answer)) return answer;
    log.warn(`'${answer}' is not a valid ${what}`);
  }
}

function asRepacked({ options }: OrigContext, version: string | undefined): string | undefined {
  const suffix = options['files-excluded'] ? options['repack-suffix'] : undefined;
  return version && suffix && !version.includes(suffix.replace(/\d+$/, '')) ? version + suffix : version;
}

export async function identify(context: OrigContext, { packaged }: Situation, from: Source): Promise<Release> {
  const file = basename(from.path);
  if (/\.debian\.tar(\.\w+)?$/.test(file)) {
    context.log.warn(
      `'${file}' looks like Debian's packaging, not upstream's release: 'gbp import-dsc' imports a source package`,
    );
  }
  const guessed = await guess(context, from.path, packaged?.source);
  const source = packaged?.source ?? (await ask(context, 'source package name', guessed.name, isPackageName));
  if (!source) {
    throw new GbpError(
      'no-package-name',
      `Cannot tell the package's name from '${file}', and there is no debian/changelog`,
      'Rename it to NAME-VERSION with its extension, or pass --interactive on a terminal.',
    );
  }
  if (guessed.name && packaged && !namesResemble(guessed.name, source)) {
    context.log.warn(
      `'${file}' looks like another project's: its name is '${guessed.name}', and this package is '${source}'`,
    );
  }
  const given = context.options['upstream-version'];
  const version = given
    ? readSpelling(context, given)
    : await ask(context, 'upstream version', asRepacked(context, from.version ?? guessed.version), isUpstreamVersion);
  if (!version) {
    throw new GbpError(
      'no-upstream-version',
      `Cannot tell the version from '${file}'`,
      'Pass it with --upstream-version (-u).',
    );
  }
  return { source, version: requireUpstreamVersion(version) };
}

export function warnIfOlder({ log }: OrigContext, { packaged, imported }: Situation, version: string): void {
  // With a revision, a hyphen in an upstream version is not taken for the start of one.
  const compare = (left: string, right: string): number =>
    compareVersions(`${withoutEpoch(left)}-0`, `${withoutEpoch(right)}-0`);
  const newest = packaged?.version?.upstream ?? imported.at(-1)?.version;
  if (newest && compare(version, newest) < 0)
    log.warn(`Version ${version} is older than ${newest}, which the repository has already`);
}
