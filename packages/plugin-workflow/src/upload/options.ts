import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { origOptions } from '../sources/options.ts';

export const uploadOptions = {
  yes: { type: 'boolean', short: 'y', config: false, description: 'Do not ask before sending' },
  changes: {
    type: 'path',
    config: false,
    valueName: 'FILE',
    complete: 'file',
    description: 'Check and send this .changes file, instead of building one',
  },
  ...origOptions,
  again: { type: 'boolean', config: false, description: 'Send a version that was, or may have been, sent before' },
  sent: { type: 'boolean', config: false, description: 'The target has this version already: only tag and push' },
  force: {
    type: 'list',
    config: false,
    valueName: 'CODE',
    description: 'Make a warning of the error with this code, where its remedy offers that',
  },
  tag2upload: { type: 'boolean', config: false, description: 'Push a signed tag for the tag2upload service' },
  quilt: {
    type: 'choice',
    choices: ['gbp', 'unapplied', 'dpm', 'nofix', 'baredebian', 'linear', 'auto', 'smash', 'single'],
    valueName: 'MODE',
    description: "For tag2upload, dgit's quilt mode; unless given, it follows from what git holds",
  },
  distro: {
    type: 'string',
    default: 'debian',
    valueName: 'NAME',
    description: 'For tag2upload, the distribution whose service is to act',
  },
  push: { type: 'boolean', default: true, description: 'Push the branches and tags' },
  remote: {
    type: 'string',
    ownSectionOnly: true,
    valueName: 'REMOTE',
    complete: 'remote',
    description: "Where to push; unless given, where 'git push' would",
  },
  ...shared('debian-branch', 'ignore-branch', 'debian-tag', 'upstream-tag', 'sign-tags', 'json'),
  keyid: { ...shared('keyid').keyid, short: 'k', description: 'The key that signs the upload and the tag' },
  'dry-run': { ...shared('dry-run')['dry-run'], description: 'Make every check, and send nothing' },
} as const satisfies OptionDeclarations;

export type UploadOptions = OptionValues<typeof uploadOptions>;
export type UploadContext = Context<UploadOptions>;

export interface UploadResult {
  readonly source: string;
  readonly version: string;
  readonly distribution: string;
  readonly commit: string;
  /** dput's host, or `tag2upload`. */
  readonly target: string;
  readonly tag: string;
  /** Nothing if there is no push. */
  readonly remote: string | undefined;
  /** The names of the files for dput. */
  readonly files: readonly string[];
  /** Whether this run sent it. A dry run does not, nor one that only finishes an earlier upload. */
  readonly sent: boolean;
}

declare module '@gbp-ts/core' {
  interface Commands {
    upload: { options: UploadOptions; result: UploadResult };
  }
}
