import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

const branch = {
  type: 'string',
  config: false,
  valueName: 'BRANCH',
  description: 'Take the sources from this branch, in each module that has it',
} as const;

const name = { type: 'string', config: false, valueName: 'NAME', description: "The release's name" } as const;

const version = {
  type: 'string',
  config: false,
  valueName: 'VERSION',
  description: 'A revision or a dynamic revision, instead of the newest release',
} as const;

export const listOptions = {
  conf: { type: 'path', valueName: 'FILE', complete: 'file', executes: true, description: 'The release.conf to read' },
  ...shared('json'),
} as const satisfies OptionDeclarations;

export const integrateOptions = {
  all: { type: 'boolean', config: false, description: 'Build every module that changed, or whose dependencies did' },
  branch,
  jobs: { type: 'integer', short: 'j', default: 1, valueName: 'N', description: 'Build up to N modules side by side' },
  recursive: { type: 'boolean', default: true, description: 'First build the dependencies that changed' },
  'if-changed': {
    type: 'boolean',
    config: false,
    description: 'Build the module only if it or its dependencies changed',
  },
  'keep-going': {
    type: 'boolean',
    short: 'k',
    description: 'After a failure, build all that does not depend on it, and end with a table',
  },
  ...listOptions,
  ...shared('dry-run'),
} as const satisfies OptionDeclarations;

export const releaseOptions = {
  name,
  update: {
    type: 'boolean',
    config: false,
    description: 'Build this module alone, against the dependencies of its previous release',
  },
  ...integrateOptions,
} as const satisfies OptionDeclarations;

export const installOptions = {
  env: { type: 'choice', choices: ['test', 'uat', 'prod'], config: false, description: 'The environment' },
  version,
  branch: { ...branch, description: 'Take the newest release of this branch, instead of the main line' },
  rollback: { type: 'boolean', config: false, description: 'Go back to the version that was installed before' },
  ...listOptions,
  ...shared('dry-run'),
} as const satisfies OptionDeclarations;

export const showOptions = { version, ...listOptions } as const satisfies OptionDeclarations;

export const statusOptions = { branch, ...listOptions } as const satisfies OptionDeclarations;

export const graphOptions = {
  format: {
    type: 'choice',
    choices: ['text', 'json', 'dot', 'gitlab-ci'],
    default: 'text',
    config: false,
    description: 'How to write the graph',
  },
  version: { ...version, description: 'Show a published revision, instead of the sources' },
  name: { ...name, description: "The release's name in a pipeline, instead of its variable RELEASE_NAME" },
  branch,
  ...listOptions,
} as const satisfies OptionDeclarations;

export type ContextWith<Declarations extends OptionDeclarations> = Context<OptionValues<Declarations>>;
