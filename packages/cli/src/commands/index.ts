import { defineCommand, shared, type Plugin } from '@gbp-ts/core';
import { programName } from '@gbp-ts/core/host';
import type { Host } from '../plugins/host.ts';
import { redo, undo } from './undo/index.ts';

/** The executable's own commands. They are about the other plugins, so they get the host. */
export const ownPlugin = (host: Host): Plugin => ({
  name: 'cli',
  apiVersion: 1,
  commands: {
    config: defineCommand({
      summary: 'Print the settings that a command would use',
      description: `With COMMAND.OPTION it prints that value, and with COMMAND all its settings. The exit code is 2
        if there is no such value.`,
      usage: 'COMMAND[.OPTION]',
      readOnly: true,
      options: {
        'show-origin': { type: 'boolean', config: false, description: 'Put the file and line before each value' },
      },
      examples: [
        { description: 'Print one value', command: 'gbp config buildpackage.upstream-branch' },
        { description: 'Find where the settings of dch come from', command: 'gbp config --show-origin dch' },
      ],
      run: async (context) => (await import('./config.ts')).run(context, host),
    }),
    doctor: defineCommand({
      summary: 'Say what is wrong with this repository, and what to do about it',
      description: `It looks at the programs, the configuration, the layout, branches and tags, the orig tarball,
        pristine-tar and the patches. It has dpkg-source build a copy in a temporary directory, and runs nothing of the
        package. Without --fix it changes nothing.

        A problem would stop a build, and makes the exit code 1. A warning would not.`,
      readOnly: ({ fix }) => !fix,
      options: {
        fix: { type: 'boolean', config: false, description: 'Apply the remedies that are safe and certain' },
        ...shared('dry-run', 'json'),
      },
      examples: [
        { description: 'Find out why the package does not build', command: 'gbp doctor' },
        { description: 'Track branches and complete debian/gbp.conf', command: 'gbp doctor --fix' },
      ],
      run: async (context) => (await import('./doctor/run.ts')).run(context, host),
    }),
    undo,
    redo,
    plugin: defineCommand({
      summary: 'List, trust and write plugins',
      description: `'plugins = NAME, ./PATH' in gbp.conf loads npm packages and local files, in JavaScript or
        TypeScript. A program gbp-NAME on PATH runs as 'gbp NAME'. With no subcommand, this lists the plugins.`,
      readOnly: true,
      options: shared('json'),
      examples: [{ description: 'See which plugins load here', command: 'gbp plugin list' }],
      run: async (context) => (await import('./plugin/list.ts')).run(context, host),
    }),
    'plugin list': defineCommand({
      summary: "Show each plugin's version, its source and what it adds",
      readOnly: true,
      options: shared('json'),
      examples: [{ description: 'List them for a script', command: 'gbp plugin list --json' }],
      run: async (context) => (await import('./plugin/list.ts')).run(context, host),
    }),
    'plugin trust': defineCommand({
      summary: 'Allow the plugins that this repository names to run',
      description: `A plugin runs with all your rights, so read it first. Trust is for its content: its files, the
        files that they import and the packages that they use. It holds in every clone, until one of those changes.

        In CI, set GBP_TRUST_PLUGINS to the digests that this command prints, with commas between them, or to 'all'.`,
      usage: '[PLUGIN...]',
      readOnly: true,
      options: {
        ...shared('dry-run'),
        revoke: { type: 'boolean', config: false, description: 'Take the trust back' },
      },
      examples: [
        { description: 'See which files there are to read', command: 'gbp plugin trust --dry-run' },
        { description: 'Trust them', command: 'gbp plugin trust' },
      ],
      run: async (context) => (await import('./plugin/trust.ts')).run(context),
    }),
    'plugin new': defineCommand({
      summary: 'Write a new plugin in TypeScript, with a test',
      description: 'It makes the directory NAME, and links it to the packages of this installation.',
      usage: 'NAME',
      usesRepository: false,
      options: shared('dry-run'),
      examples: [{ description: 'Start a plugin', command: 'gbp plugin new acme' }],
      run: async (context) => (await import('./plugin/new.ts')).run(context, host),
    }),
    'plugin link': defineCommand({
      summary: "Link this installation's packages into a plugin's node_modules",
      description:
        "The plugin's tests and its type checker need them. A new plugin's npm scripts run this by themselves.",
      usesRepository: false,
      options: shared('dry-run'),
      examples: [{ description: 'In a clone of the plugin', command: 'gbp plugin link' }],
      run: async (context) => (await import('./plugin/link.ts')).run(context),
    }),
    completion: defineCommand({
      summary: 'Print the script that completes commands, options, branches and tags in a shell',
      description: `The script asks gbp for the candidates, so it also completes what plugins add. It is for the name
        that this program is called by.`,
      usage: 'bash|zsh|fish',
      actions: ['bash', 'zsh', 'fish'],
      usesRepository: false,
      readOnly: true,
      examples: [
        { description: 'Install it for bash', command: 'gbp completion bash >~/.gbp.bash # and source that file' },
        {
          description: 'Install it for fish',
          command: `gbp completion fish >~/.config/fish/completions/${programName()}.fish`,
        },
      ],
      run: async (context) => (await import('./completion/scripts.ts')).run(context),
    }),
    'completion candidates': defineCommand({
      summary: 'Print what the last word of a command line could become',
      usage: '-- [WORD...]',
      readOnly: true,
      examples: [{ description: 'List the branches', command: 'gbp completion candidates -- dch --debian-branch=' }],
      run: async (context) => (await import('./completion/candidates.ts')).run(context, host),
    }),
    man: defineCommand({
      summary: 'Write the manual pages',
      description: `It prints the page of a command, of gbp.conf, or else of gbp itself. The pages are named gbp-ts,
        gbp-ts-COMMAND and gbp-ts.conf, and cover what your plugins add.`,
      usage: '[COMMAND|gbp.conf]',
      readOnly: true,
      options: {
        'output-dir': {
          type: 'path',
          config: false,
          valueName: 'DIRECTORY',
          complete: 'directory',
          description: 'Write all the pages, into man1 and man5 of this directory',
        },
        markdown: { type: 'boolean', config: false, description: "Print all commands' options as Markdown instead" },
        ...shared('dry-run'),
      },
      examples: [
        { description: 'Read one page', command: 'gbp man dch | man -l -' },
        { description: 'Install them for yourself', command: 'gbp man --output-dir ~/.local/share/man' },
      ],
      run: async (context) => (await import('./manual/run.ts')).run(context, host),
    }),
  },
});
