import { defineCommand, shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { archiveOptions } from '../options.ts';

const options = {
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

const seriesOptions = {
  ...options,
  debsnap: { type: 'boolean', config: false, description: 'Fetch all versions of the named package with debsnap' },
  'ignore-repo-config': { type: 'boolean', config: false, description: "Ignore the repository's own gbp.conf files" },
} as const satisfies OptionDeclarations;

export type DscContext = Context<OptionValues<typeof options>>;
export type SeriesContext = Context<OptionValues<typeof seriesOptions>>;

export const importDsc = defineCommand({
  summary: 'Import a Debian source package',
  description: `Upstream's sources go to the upstream branch and the packaging to the Debian branch, each with its tag. Outside a repository a new one is made, in TARGET or else under the package's name.

The formats are 1.0, 3.0 (native) and 3.0 (quilt). Every file must have the checksums that the .dsc gives.`,
  usage: 'DSC|URL|apt:PACKAGE [TARGET]',
  examples: [
    { description: 'Start a repository from a source package', command: 'gbp import-dsc --pristine-tar foo_1.0-1.dsc' },
    { description: 'Import the version in unstable', command: 'gbp import-dsc apt:hello/sid' },
  ],
  options: { ...options, ...shared('dry-run') },
  run: async (context) => (await import('./run.ts')).importOne(context),
});

export const importDscs = defineCommand({
  summary: 'Import several versions of a Debian source package',
  description: `They are imported as by import-dsc, the lowest version first, with the settings of [import-dsc] in gbp.conf. Versions that have their tag are skipped, so a run that stopped can be repeated.`,
  usage: 'DSC... | --debsnap PACKAGE',
  section: 'import-dsc',
  examples: [
    { description: 'Turn old uploads into a history', command: 'gbp import-dscs foo_1.0-1.dsc foo_1.1-1.dsc' },
    { description: 'Import all that Debian ever had', command: 'gbp import-dscs --debsnap hello' },
  ],
  options: seriesOptions,
  run: async (context) => (await import('./series.ts')).importSeries(context),
});
