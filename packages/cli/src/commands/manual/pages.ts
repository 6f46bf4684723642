import type { RegisteredCommand, Registry } from '@gbp-ts/core/host';
import { describeOptions, usageLine } from '../../help.ts';
import { definition, example, paragraph, section, subsection, type Page } from './roff.ts';

const variables = {
  GBP_CONF_FILES: 'The configuration files to read in place of the usual ones, with colons between them.',
  GBP_SAFE: "With 1, no hook, builder or plugin that a repository's own files name is run.",
  GBP_TRUST_PLUGINS: "The digests of repositories' plugins that may run, or 'all'.",
  NO_COLOR: 'Turns off color, unless --color=on is given.',
};

const exitCodes = ['Success.', 'Failure.', 'A wrong command line.', 'A broken configuration.'];

const configFiles = {
  '/etc/git-buildpackage/gbp.conf': 'For the machine.',
  '~/.gbp.conf': 'For you.',
  '.gbp.conf': 'For the branch; a deprecated place.',
  'debian/gbp.conf': 'For the branch, and published with it.',
  '.git/gbp.conf': 'For this clone.',
};

const definitions = (table: object): string[] =>
  Object.entries(table).map(([term, text]) => definition(term, String(text)));

/** Subcommands share their command's page. */
const topicOf = ({ name }: RegisteredCommand): string => name.replace(/ .*/, '');

function describeCommand(registered: RegisteredCommand, heading: (title: string) => string): string[] {
  const { summary, description, examples = [] } = registered.command;
  return [
    paragraph(usageLine(registered)),
    heading('DESCRIPTION'),
    ...[`${summary}.`, ...(description?.split('\n\n') ?? [])].map(paragraph),
    heading('OPTIONS'),
    ...describeOptions(registered).map((option) => definition(option.flags, option.description)),
    ...(examples.length > 0 ? [heading('EXAMPLES')] : []),
    ...examples.map((each) => example(each.description, each.command)),
  ];
}

function commandPage(main: RegisteredCommand, subcommands: readonly RegisteredCommand[]): Page {
  return {
    name: `gbp-ts-${topicOf(main)}`,
    volume: 1,
    summary: main.command.summary,
    body: [
      section('SYNOPSIS'),
      ...describeCommand(main, section),
      ...subcommands.flatMap((command) => [section(`gbp ${command.name}`), ...describeCommand(command, subsection)]),
      section('SEE ALSO'),
      paragraph('gbp-ts(1), gbp-ts.conf(5)'),
    ],
  };
}

function mainPage(pages: readonly Page[]): Page {
  return {
    name: 'gbp-ts',
    volume: 1,
    summary: 'Maintain and release Debian packages from git',
    body: [
      section('SYNOPSIS'),
      paragraph('gbp [--builtin] COMMAND [options]'),
      section('DESCRIPTION'),
      paragraph(`gbp-ts has the commands, options and configuration of git-buildpackage.
        A program gbp-NAME on PATH runs as 'gbp NAME'. When a package does not build, start with 'gbp doctor'.`),
      paragraph(`Where a plugin or a program on PATH has taken the name of a built-in command, --builtin runs the
        built-in one.`),
      section('COMMANDS'),
      ...pages.map(({ name, summary }) => definition(`${name}(1)`, summary)),
      section('ENVIRONMENT'),
      ...definitions(variables),
      section('EXIT STATUS'),
      ...definitions(exitCodes),
      section('SEE ALSO'),
      paragraph('gbp-ts.conf(5)'),
    ],
  };
}

function configPage(commands: readonly RegisteredCommand[]): Page {
  const settings = commands.flatMap(({ section, options }) =>
    Object.entries(options).flatMap(([key, option]) => (option.config === false ? [] : [{ key, section, ...option }])),
  );
  const describeKey = (key: string): string => {
    const uses = settings.filter((setting) => setting.key === key);
    const sections = [...new Set(uses.map((use) => use.section))].join(', ');
    return definition(`${key} (${uses[0]?.type ?? ''})`, `${uses[0]?.description ?? ''}. For: ${sections}.`);
  };
  return {
    name: 'gbp-ts.conf',
    volume: 5,
    summary: 'The settings in gbp.conf',
    body: [
      section('DESCRIPTION'),
      paragraph(`A file has sections, such as [DEFAULT] and [dch], and below them 'key = value' lines. A command's own
        section beats [DEFAULT], and a later file beats an earlier one. A list is one value, or ['one', 'two'].
        'gbp config --show-origin COMMAND' shows the result.`),
      section('FILES'),
      ...definitions(configFiles),
      section('SETTINGS'),
      definition('plugins', 'npm packages and paths to load, with commas between them. Those of all files add up.'),
      ...[...new Set(settings.map(({ key }) => key))].sort().map(describeKey),
    ],
  };
}

export function manualPages({ commands }: Registry): Page[] {
  const pages = [...new Set(commands.map(topicOf))].flatMap((topic) => {
    const [main, ...subcommands] = commands.filter((command) => topicOf(command) === topic);
    return main ? [commandPage(main, subcommands)] : [];
  });
  return [mainPage(pages), configPage(commands), ...pages];
}
