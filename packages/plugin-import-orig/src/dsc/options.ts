import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { archiveOptions } from '../options.ts';

export const options = {
  ...shared('debian-branch', 'upstream-branch', 'debian-tag', 'upstream-tag', 'sign-tags', 'keyid', 'pristine-tar'),
  ...archiveOptions,
  'create-missing-branches': { type: 'boolean', description: 'Start the upstream or Debian branch if it is missing' },
  'skip-debian-tag': { type: 'boolean', config: false, description: 'Make no Debian tag' },
  'allow-same-version': {
    type: 'boolean',
    config: false,
    description: 'Import a version again, and keep its old tag under a name with the time in it',
  },
  'author-is-committer': { type: 'boolean', description: "Make the changelog entry's signer the committer too" },
  'author-date-is-committer-date': { type: 'boolean', description: "Make the entry's date the committer's date too" },
  'allow-unauthenticated': { type: 'boolean', description: 'Accept a download that no trusted key has signed' },
  'repo-user': {
    type: 'choice',
    choices: ['DEBIAN', 'GIT'],
    default: 'DEBIAN',
    valueName: 'SOURCE',
    description: "With DEBIAN, a new repository gets $DEBFULLNAME as git's user.name",
  },
  'repo-email': {
    type: 'choice',
    choices: ['DEBIAN', 'GIT'],
    default: 'DEBIAN',
    valueName: 'SOURCE',
    description: "With DEBIAN, a new repository gets $DEBEMAIL as git's user.email",
  },
  download: { type: 'boolean', config: false, description: 'Read NAME as apt:NAME, which is the newer spelling' },
} as const satisfies OptionDeclarations;

export const seriesOptions = {
  ...options,
  debsnap: { type: 'boolean', config: false, description: 'Fetch all versions of the named package with debsnap' },
  'ignore-repo-config': { type: 'boolean', config: false, description: "Ignore the repository's own gbp.conf files" },
} as const satisfies OptionDeclarations;

export type DscContext = Context<OptionValues<typeof options>>;
export type SeriesContext = Context<OptionValues<typeof seriesOptions>>;
