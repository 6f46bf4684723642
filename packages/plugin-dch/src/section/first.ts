import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import type { DchContext } from '../options.ts';
import type { VersionRequest } from '../settings/request.ts';
import type { Settings } from '../settings/settings.ts';
import { bullet } from './changes.ts';

/** The entry that a package without a changelog starts from. Its empty bullet is for the maintainer to fill. */
export async function firstEntry(
  { repository }: DchContext,
  request: VersionRequest | undefined,
  upstream: string | undefined,
  { signer, date }: Settings,
): Promise<EntryDraft> {
  const control = readIfPresent(join(repository.root, 'debian/control'));
  if (!control) {
    throw new GbpError(
      'not-a-package',
      'There is neither debian/changelog nor debian/control',
      "Run gbp dch on a package's Debian branch, or write debian/control first.",
    );
  }
  const source = (await import('@gbp-ts/core/control')).parseFirstParagraph(control).require('Source');
  const version = request?.kind === 'new-version' ? request.value : upstream;
  if (!version) {
    throw new GbpError(
      'no-first-version',
      'There is no debian/changelog yet, and no upstream tag to take its first version from',
      'Name the version with --new-version.',
    );
  }
  const trailer = { ...signer, date };
  return { source, version, distribution: 'UNRELEASED', fields: [['urgency', 'medium']], changes: bullet([]), trailer };
}
