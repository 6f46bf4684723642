import { defineCommand, type Plugin } from '@gbp-ts/core';
import { attributeOptions, cloneOptions, createOptions, pullOptions, pushOptions } from './options.ts';

export type { PostcloneEvent } from './events.ts';
export type * from './results.ts';

const clone = defineCommand({
  summary: "Clone a package's repository, with local branches for packaging and upstream",
  usage: 'REPOSITORY [DIRECTORY]',
  description:
    'REPOSITORY is anything that git can clone, salsa:GROUP/NAME, github:OWNER/NAME, or vcsgit:PACKAGE for the ' +
    "Vcs-Git field in apt's source lists. The clone's gbp.conf names the branches; nothing that it names is run.",
  usesRepository: false,
  options: cloneOptions,
  examples: [{ description: 'Clone what Debian has for a package', command: 'gbp clone --pristine-tar vcsgit:hello' }],
  run: async (context) => (await import('./clone/clone.ts')).clone(context),
});

const pull = defineCommand({
  summary: 'Fetch, and fast-forward the Debian, upstream and pristine-tar branches',
  usage: '[REMOTE]',
  description:
    'Without REMOTE, each branch follows the one that it tracks. The exit code is 2 if a branch stays behind.',
  options: pullOptions,
  examples: [{ description: 'Also get branches that are new', command: 'gbp pull --pristine-tar --track-missing' }],
  run: async (context) => (await import('./pull/pull.ts')).pull(context),
});

const push = defineCommand({
  summary: 'Push the tags of the current version, and the branches up to them',
  usage: '[REMOTE]',
  description:
    "REMOTE is that of the current branch unless given, else 'origin'. All refs arrive or none, where the remote " +
    'allows that. An empty branch name or tag format leaves that ref out.',
  options: pushOptions,
  examples: [{ description: 'See what would be pushed', command: 'gbp push --dry-run' }],
  run: async (context) => (await import('./push/push.ts')).push(context),
});

const createRemoteRepo = defineCommand({
  summary: 'Create a repository over ssh, and push this one into it',
  usage: '[create | list]',
  actions: ['create', 'list'],
  description:
    "It asks first; without a terminal it reads the answer from standard input. 'list' prints the names of the " +
    '[remote-config NAME] sections in gbp.conf.',
  options: createOptions,
  examples: [
    {
      description: 'Publish below your home directory on a server',
      command: "gbp create-remote-repo --remote-url-pattern='ssh://git.example.org/~/%(pkg)s.git'",
    },
  ],
  run: async (context) => (await import('./create/run.ts')).run(context),
});

const setupGitattributes = defineCommand({
  summary: "Keep upstream's .gitattributes from changing files",
  description:
    'It overrides line-end conversion, filters, ident, export-subst and export-ignore in .git/info/attributes.',
  options: attributeOptions,
  examples: [{ description: 'Protect a repository that plain git cloned', command: 'gbp setup-gitattributes' }],
  run: async (context) => (await import('./attributes.ts')).setUpAttributes(context),
});

export const plugin: Plugin = {
  name: 'remote',
  apiVersion: 1,
  commands: { clone, pull, push, 'create-remote-repo': createRemoteRepo, 'setup-gitattributes': setupGitattributes },
};
