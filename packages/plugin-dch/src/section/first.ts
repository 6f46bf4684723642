import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import type { DchContext } from '../options.ts';
import type { VersionRequest } from '../settings/request.ts';
import type { Settings } from '../settings/settings.ts';
import { isNativeHere } from '../version/upstream.ts';
import { bullet } from './changes.ts';

/** Without an upstream tag it is one that any real version follows. */
async function firstVersion(context: DchContext, upstream: string | undefined): Promise<string> {
  const guess = upstream ?? '0.0-1';
  const version = (await isNativeHere(context, guess)) ? guess.replace(/-1$/, '') : guess;
  if (!upstream)
    context.log.warn(`No upstream tag gives a first version, so it is ${version}. Set it with --new-version.`);
  return version;
}

/** The entry that a package without a changelog starts from. Its empty bullet is for the maintainer to fill. */
export async function firstEntry(
  context: DchContext,
  request: VersionRequest | undefined,
  upstream: string | undefined,
  { user, date }: Settings,
): Promise<EntryDraft> {
  const control = readIfPresent(join(context.repository.root, 'debian/control'));
  if (!control) {
    throw new GbpError(
      'not-a-package',
      'There is neither debian/changelog nor debian/control',
      "Run gbp dch on a package's Debian branch, or write debian/control first.",
    );
  }
  const source = (await import('@gbp-ts/core/control')).parseFirstParagraph(control).require('Source');
  const version = request?.kind === 'new-version' ? request.value : await firstVersion(context, upstream);
  const trailer = { ...user, date };
  return { source, version, distribution: 'UNRELEASED', fields: [['urgency', 'medium']], changes: bullet([]), trailer };
}
