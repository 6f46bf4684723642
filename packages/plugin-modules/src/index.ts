import { defineCommand, GbpError, type Plugin } from '@gbp-ts/core';
import {
  graphOptions,
  installOptions,
  integrateOptions,
  listOptions,
  releaseOptions,
  showOptions,
  statusOptions,
} from './options.ts';

export type { InstallEvent, PublishEvent } from './events.ts';

export const plugin: Plugin = {
  name: 'modules',
  apiVersion: 1,
  commands: {
    module: defineCommand({
      summary: 'Release and install modules that depend on each other',
      description:
        'A module is a section of release.conf whose sources have an ivy.xml or a debian/control. ' +
        'Its revisions go into a repository that Apache Ivy reads too.',
      usage: 'release|integrate|install|status|list|show|graph ...',
      actions: ['release', 'integrate', 'install', 'status', 'list', 'show', 'graph'],
      readOnly: true,
      run({ args: [action] }) {
        throw new GbpError(
          'usage',
          action ? `'gbp module' has no subcommand '${action}'` : "'gbp module' needs a subcommand",
          'Choose release, integrate, install, status, list, show or graph.',
          { exitCode: 2 },
        );
      },
    }),
    'module release': defineCommand({
      summary: 'Release a module, after those of its dependencies that changed',
      description:
        'Each module is tagged, built from its tag against its dependencies, and published with a record and a ' +
        'report. After a failure, run the same command again: finished modules are not built twice.',
      usage: 'MODULE|--all',
      options: releaseOptions,
      examples: [
        { description: 'Release app and what it needs', command: 'gbp module release app --name Plum' },
        { description: 'Release a late fix to app alone', command: 'gbp module release app --name Plum --update' },
      ],
      run: async (context) => (await import('./build/commands.ts')).release(context),
    }),
    'module integrate': defineCommand({
      summary: 'Build and publish a module for continuous integration',
      description: 'It works as a release does, with no name, number, tag, mail or report.',
      usage: 'MODULE|--all',
      options: integrateOptions,
      examples: [
        { description: 'Build what changed', command: 'gbp module integrate app --if-changed' },
        { description: 'Build all that can be built', command: 'gbp module integrate --all --keep-going --jobs 4' },
      ],
      run: async (context) => (await import('./build/commands.ts')).integrate(context),
    }),
    'module install': defineCommand({
      summary: 'Install a release on this host, or go back to the previous one',
      description:
        'The new version is prepared beside the old one, and the link INSTALLDIR/MODULE/ENV/current moves only ' +
        'when every step has succeeded.',
      usage: 'MODULE',
      options: installOptions,
      examples: [
        { description: 'Install the newest release', command: 'gbp module install app --env uat' },
        { description: 'Go back', command: 'gbp module install app --env uat --rollback' },
      ],
      run: async (context) => (await import('./install/command.ts')).run(context),
    }),
    'module status': defineCommand({
      summary: "Show each module's version, unreleased commits, remote, and whether it needs building",
      description:
        'It fetches nothing, so a remote is as of the last fetch. With MODULE, it shows that one and those that it needs.',
      usage: '[MODULE]',
      options: statusOptions,
      readOnly: true,
      examples: [{ description: 'All the modules', command: 'gbp module status' }],
      run: async (context) => (await import('./query/status.ts')).run(context),
    }),
    'module list': defineCommand({
      summary: "List the modules, or one module's revisions, and where they are installed",
      usage: '[MODULE]',
      options: listOptions,
      readOnly: true,
      examples: [{ description: 'Every revision of app', command: 'gbp module list app' }],
      run: async (context) => (await import('./query/list.ts')).run(context),
    }),
    'module show': defineCommand({
      summary: "Show a release's record, artifacts, dependencies and installs",
      usage: 'MODULE',
      options: showOptions,
      readOnly: true,
      examples: [{ description: 'The newest release of app', command: 'gbp module show app' }],
      run: async (context) => (await import('./query/show.ts')).run(context),
    }),
    'module graph': defineCommand({
      summary: 'Show how modules depend on each other, or write a GitLab pipeline for them',
      description:
        'It reads the sources, and says which modules a release would build. ' +
        'With --version it reads a published revision instead.',
      usage: '[MODULE]',
      options: graphOptions,
      readOnly: true,
      examples: [
        { description: 'What would a release build?', command: 'gbp module graph app' },
        { description: 'Write a pipeline', command: 'gbp module graph app --format gitlab-ci --name Plum' },
      ],
      run: async (context) => (await import('./query/graph.ts')).run(context),
    }),
  },
};
