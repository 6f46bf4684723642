import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

export const options = {
  'patch-numbers': { type: 'boolean', default: true, description: 'Put a number before the names of new patches' },
  'patch-num-format': {
    type: 'string',
    default: '%04d-',
    valueName: 'FORMAT',
    description: 'How that number is written, in the manner of printf',
  },
  renumber: { type: 'boolean', description: 'Also replace the numbers of patches that have a name already' },
  abbrev: { type: 'integer', default: 7, valueName: 'LENGTH', description: "The length of the ids in 'index' lines" },
  refresh: {
    type: 'boolean',
    config: false,
    description: 'With export: write every patch anew, also those that did not change',
  },
  commit: { type: 'boolean', description: 'With export: commit debian/patches' },
  drop: { type: 'boolean', description: 'With export: delete the queue afterwards' },
  'meta-closes': {
    type: 'string',
    default: 'Closes|LP',
    valueName: 'REGEX',
    description: 'The tags whose bugs go from a new patch into the message of --commit',
  },
  'meta-closes-bugnum': {
    type: 'string',
    default: String.raw`(?:bug|issue)?\#?\s?\d+`,
    valueName: 'REGEX',
    description: 'What a bug number looks like',
  },
  force: {
    type: 'boolean',
    config: false,
    description: 'With import: replace an existing queue. With export: go on although the queue is stale',
  },
  'time-machine': {
    type: 'integer',
    default: 1,
    valueName: 'COUNT',
    description: 'With import: try this many commits, newest first, until the patches apply',
  },
  topic: {
    type: 'string',
    config: false,
    valueName: 'DIRECTORY',
    description: 'With apply: the directory below debian/patches that the patch is exported to',
  },
  'pq-from': {
    type: 'choice',
    choices: ['DEBIAN', 'TAG'],
    default: 'DEBIAN',
    description: "What the queue starts from: the Debian branch, or the tag of the changelog's upstream version",
  },
  ...shared('upstream-tag', 'ignore-new', 'dry-run'),
} as const satisfies OptionDeclarations;

export type PqOptions = OptionValues<typeof options>;
export type PqContext = Context<PqOptions>;
