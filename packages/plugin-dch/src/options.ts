import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

export const urgencies = ['low', 'medium', 'high', 'critical', 'emergency'] as const;

const range = {
  since: {
    type: 'string',
    short: 's',
    config: false,
    valueName: 'COMMIT',
    complete: 'revision',
    description: 'List the commits after this one',
  },
  auto: { type: 'boolean', short: 'a', config: false, description: 'Find where to start, as is done without --since' },
  'git-log': {
    type: 'string',
    default: '--no-merges',
    valueName: 'OPTIONS',
    description: 'Options for git log that choose the commits',
  },
} as const satisfies OptionDeclarations;

const version = {
  release: { type: 'boolean', short: 'R', config: false, description: 'Finish the entry for an upload' },
  snapshot: { type: 'boolean', short: 'S', config: false, description: 'Give the entry a snapshot version and banner' },
  'snapshot-number': {
    type: 'string',
    default: 'snapshot + 1',
    valueName: 'EXPRESSION',
    executes: true,
    description: "The snapshot's number: arithmetic on snapshot, commits and timestamp, or any Python expression",
  },
  'new-version': { type: 'string', short: 'N', config: false, valueName: 'VERSION', description: 'Use this version' },
  bpo: { type: 'boolean', config: false, description: 'Open an entry for a backport' },
  nmu: { type: 'boolean', config: false, description: 'Open an entry for a non-maintainer upload' },
  qa: { type: 'boolean', config: false, description: 'Open an entry for a QA upload' },
  team: { type: 'boolean', config: false, description: 'Open an entry for a team upload' },
  security: { type: 'boolean', config: false, description: 'Open an entry for a security upload' },
  local: {
    type: 'string',
    short: 'l',
    config: false,
    valueName: 'SUFFIX',
    description: 'Number a local build, as VERSION, SUFFIX and a counter',
  },
} as const satisfies OptionDeclarations;

const headingAndTrailer = {
  distribution: {
    type: 'string',
    short: 'D',
    config: false,
    valueName: 'NAME',
    description: "The entry's distribution",
  },
  'force-distribution': { type: 'boolean', config: false, description: 'Do not warn of an unknown distribution' },
  urgency: {
    type: 'choice',
    short: 'U',
    choices: urgencies,
    default: 'medium',
    valueName: 'LEVEL',
    description: "The entry's urgency",
  },
  'git-author': { type: 'boolean', description: "Sign the entry with git's user.name and user.email" },
  'dch-opt': {
    type: 'list',
    valueName: 'OPTION',
    description: "One of debchange's options, such as --vendor=Ubuntu or --mainttrailer",
  },
} as const satisfies OptionDeclarations;

const entries = {
  entry: { type: 'list', config: false, valueName: 'TEXT', description: 'Add this bullet after those of the commits' },
  meta: { type: 'boolean', default: true, description: "Read the 'Closes:' and 'Thanks:' lines of commit messages" },
  'meta-closes': {
    type: 'string',
    default: 'Closes|LP',
    valueName: 'PATTERN',
    description: 'The tags that close bugs',
  },
  'meta-closes-bugnum': {
    type: 'string',
    default: String.raw`(?:bug|issue)?\#?\s?\d+`,
    valueName: 'PATTERN',
    description: 'What a bug number looks like',
  },
  full: { type: 'boolean', description: 'Take whole commit messages, not only their subjects' },
  'id-length': {
    type: 'integer',
    default: 0,
    valueName: 'N',
    description: "Show this many digits of each commit's id",
  },
  'ignore-regex': {
    type: 'string',
    default: '',
    valueName: 'PATTERN',
    description: "Leave out the lines of a message's body that start with a match",
  },
  multimaint: { type: 'boolean', default: true, description: "Put each author's name above their changes" },
  'multimaint-merge': { type: 'boolean', default: true, description: 'Gather all changes of an author under one name' },
  wrap: { type: 'boolean', description: 'Break lines that would pass 80 columns' },
  mailmap: { type: 'boolean', description: "Spell authors' names as .mailmap does" },
  customizations: {
    type: 'path',
    valueName: 'FILE',
    complete: 'file',
    executes: true,
    description: "A JavaScript module or Python file that formats each commit's entry",
  },
} as const satisfies OptionDeclarations;

const afterwards = {
  'spawn-editor': {
    type: 'string',
    default: 'release',
    valueName: 'WHEN',
    description: 'When to open the changelog in an editor: always, never, snapshot or release',
  },
  postedit: {
    type: 'string',
    valueName: 'COMMAND',
    hook: 'dch:postedit',
    description: 'Run this when the changelog is final, before it is committed',
  },
  commit: { type: 'boolean', short: 'c', config: false, description: 'Commit the changelog' },
  'commit-msg': {
    type: 'string',
    default: 'Update changelog for %(version)s release',
    valueName: 'FORMAT',
    description: 'The message for --commit',
  },
} as const satisfies OptionDeclarations;

export const options = {
  ...range,
  ...version,
  ...headingAndTrailer,
  ...entries,
  ...afterwards,
  ...shared('debian-branch', 'upstream-branch', 'debian-tag', 'upstream-tag', 'ignore-branch', 'dry-run', 'json'),
};

export type DchOptions = OptionValues<typeof options>;
export type DchContext = Context<DchOptions>;
