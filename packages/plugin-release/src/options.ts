import { shared, type OptionDeclarations } from '@gbp-ts/core';

export const reportOptions = {
  conf: {
    type: 'path',
    executes: true,
    valueName: 'FILE',
    complete: 'file',
    description: 'The release.conf to read, in place of the first one found',
  },
  ...shared('json'),
} as const satisfies OptionDeclarations;

export const writeOptions = { ...reportOptions, ...shared('dry-run') } as const satisfies OptionDeclarations;

const text = { type: 'string', config: false } as const;
const flag = { type: 'boolean', config: false } as const;

export const sourceOptions = {
  branch: { ...text, valueName: 'BRANCH', complete: 'branch', description: 'The branch to take the sources from' },
  cvsroot: { ...text, valueName: 'ROOT', description: 'The CVS repository that holds the package' },
} as const satisfies OptionDeclarations;

export const makeOptions = {
  makeprg: { ...text, valueName: 'PROGRAM', description: 'The make program, with any options for it' },
  makefile: { ...text, valueName: 'FILE', description: 'The makefile, where make would not find it by itself' },
} as const satisfies OptionDeclarations;

export const keyfileOption = {
  keyfile: {
    type: 'path',
    config: false,
    valueName: 'FILE',
    complete: 'file',
    description: 'A file of OpenPGP keys to use in place of gpg; GBP_KEY_PASSPHRASE unlocks it',
  },
} as const satisfies OptionDeclarations;

export const publishOptions = {
  sign: { type: 'boolean', description: "Sign the files; 'publish' does by default, and 'create' once a key is named" },
  keyid: { ...shared('keyid').keyid, description: 'The key that signs tags; as an option, also the keys for files' },
  ...keyfileOption,
  latest: { type: 'boolean', default: true, description: 'Make this the latest release: links, archive and .versions' },
  override: { ...flag, description: 'Replace a release of the same version without asking, and keep a backup' },
  mailto: { type: 'list', config: false, valueName: 'ADDRESS', description: 'Who is told of the release' },
  mailprg: { ...text, valueName: 'COMMAND', description: 'A command that takes a whole mail as sendmail -t does' },
  news: { ...text, valueName: 'FILE', description: 'The file whose newest part gives the release notes' },
  url: { ...text, valueName: 'URL', description: 'An address to give in the mail' },
} as const satisfies OptionDeclarations;

/** What can be given anew when a release is resumed. */
export const resumeOptions = {
  ...makeOptions,
  test: { type: 'boolean', default: true, description: 'Build once for a test before anything is tagged' },
  keeptest: { ...flag, description: "Keep the test build's files" },
  rhost: { type: 'list', config: false, valueName: 'HOST', description: 'Build on this host, which shares the folder' },
  rshprg: { ...text, valueName: 'PROGRAM', description: 'The remote shell for --rhost, in place of ssh' },
  push: { type: 'boolean', description: "Push the tag and the released commit to the branch's remote" },
  ...shared('sign-tags'),
  ...publishOptions,
} as const satisfies OptionDeclarations;

export const manOption = {
  man: { type: 'boolean', config: false, description: 'Show the manual page' },
} as const satisfies OptionDeclarations;

export const createOptions = {
  project: { ...text, valueName: 'NAME', description: "The package's name, in place of the first argument" },
  ...sourceOptions,
  bump: {
    type: 'choice',
    choices: ['major', 'minor', 'patch', 'auto'],
    config: false,
    description: "Write the next version into the sources and commit it; 'auto' reads Conventional Commits",
  },
  'version-check': {
    type: 'boolean',
    default: true,
    description: 'Accept only versions such as 1.0, 1.0.2 and 3.0.0-rc.1, and none that the sources contradict',
  },
  tag: { type: 'boolean', default: true, description: 'Tag the sources; without it, release the existing tag' },
  'force-tag': { type: 'boolean', description: 'Move the tag to the newest sources, as an override does by default' },
  arch: { ...flag, description: "Release for this machine's platform, in a folder and a bundle named after it" },
  snapmode: { ...flag, description: "Release the newest sources under today's date, with no tag" },
  'test-only': { ...flag, description: 'Stop after the test build' },
  ...resumeOptions,
} as const satisfies OptionDeclarations;
