import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

const branches = shared('debian-branch', 'upstream-branch', 'pristine-tar');
const identitySource = { type: 'choice', choices: ['DEBIAN', 'GIT'], default: 'DEBIAN' } as const;

export const cloneOptions = {
  ...branches,
  all: { type: 'boolean', config: false, description: "Make a local branch for each of the remote's" },
  depth: { type: 'integer', config: false, valueName: 'COUNT', description: 'Fetch only this many commits' },
  reference: {
    type: 'path',
    config: false,
    valueName: 'REPOSITORY',
    complete: 'directory',
    description: 'A local repository to borrow objects from',
  },
  aliases: { type: 'boolean', default: true, description: 'Expand salsa:, github: and vcsgit:' },
  'add-upstream-vcs': {
    type: 'boolean',
    description: "Add the repository named in debian/upstream/metadata as the remote 'upstreamvcs'",
  },
  'defuse-gitattributes': {
    type: 'tristate',
    description: "Turn off git attributes that change files; 'auto' does so where the tree sets any",
  },
  'repo-user': { ...identitySource, description: "Where the clone's user.name comes from: DEBFULLNAME, or git" },
  'repo-email': { ...identitySource, description: "Where the clone's user.email comes from: DEBEMAIL, or git" },
  postclone: {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    hook: 'clone:postclone',
    executes: 'user-only',
    description: "A command to run in the new clone. The clone's own gbp.conf cannot set it",
  },
  hooks: { type: 'boolean', default: true, executes: 'user-only', description: 'Run hooks' },
} as const satisfies OptionDeclarations;

export const pullOptions = {
  ...branches,
  'ignore-branch': { type: 'boolean', description: 'Go on when no branch is checked out' },
  all: {
    type: 'boolean',
    config: false,
    description: 'Also update each branch that tracks its namesake on the remote',
  },
  force: {
    type: 'boolean',
    config: false,
    description: 'Update diverged branches too: merge into the current one, and reset the others',
  },
  'track-missing': { type: 'boolean', description: "Create those of gbp's branches that only the remote has" },
  depth: { type: 'integer', config: false, valueName: 'COUNT', description: 'Fetch history to this depth' },
  'redo-pq': { type: 'boolean', config: false, description: 'Afterwards, make the patch queue anew' },
} as const satisfies OptionDeclarations;

export const pushOptions = {
  ...branches,
  ...shared('debian-tag', 'upstream-tag', 'ignore-branch'),
  'dry-run': { ...shared('dry-run')['dry-run'], short: 'd' },
} as const satisfies OptionDeclarations;

export const createOptions = {
  'remote-url-pattern': {
    type: 'string',
    default: 'ssh://git.debian.org/git/collab-maint/%(pkg)s.git',
    valueName: 'URL',
    description: "Where to create it: an ssh address or a path, with %(pkg)s for the package's name",
  },
  'remote-name': {
    type: 'string',
    default: 'origin',
    config: false,
    valueName: 'NAME',
    description: 'What this repository calls the new one',
  },
  'remote-config': {
    type: 'string',
    default: '',
    valueName: 'NAME',
    description: 'Take settings from the section [remote-config NAME] of gbp.conf',
  },
  'template-dir': {
    type: 'string',
    default: '',
    valueName: 'DIRECTORY',
    executes: true,
    description: "A directory on the remote machine for 'git init --template'",
  },
  bare: { type: 'boolean', default: true, description: 'Create it without a work tree' },
  track: { type: 'boolean', default: true, description: 'Add the remote, and let the branches track it' },
  ...branches,
} as const satisfies OptionDeclarations;

export const attributeOptions = {
  'dgit-defuse-attrs': {
    type: 'boolean',
    default: true,
    description: 'Turn off the attributes that change files, in the way that dgit does',
  },
  all: { type: 'boolean', config: false, description: 'Apply every setting that this command knows' },
} as const satisfies OptionDeclarations;

export type CloneContext = Context<OptionValues<typeof cloneOptions>>;
export type PullContext = Context<OptionValues<typeof pullOptions>>;
export type PushContext = Context<OptionValues<typeof pushOptions>>;
export type CreateContext = Context<OptionValues<typeof createOptions>>;
export type AttributeContext = Context<OptionValues<typeof attributeOptions>>;
