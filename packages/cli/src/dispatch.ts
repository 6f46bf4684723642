import { errorMessage } from '@gbp-ts/core';
import { createLogger } from '@gbp-ts/core/host';
import { readArguments } from './arguments/read.ts';
import { commandHelp, commandList, overview } from './help.ts';
import { builtInPackages } from './plugins/built-in.ts';
import { Host } from './plugins/host.ts';
import { pluginSettings } from './plugins/settings.ts';
import { warnOf } from './report.ts';
import { select, unknownCommand } from './select.ts';
import { findSite } from './site.ts';
import { version } from './version.ts';

const helpWords = ['help', '--help', '-h'];
const versionLine = `gbp ${version} (gbp-ts)`;

function print(text: string, exitCode = 0): number {
  createLogger().print(text);
  return exitCode;
}

/** The plugins as help sees them: nothing that the repository names runs, and no failure stops it. */
async function hostForHelp(section?: string): Promise<Host> {
  let host: Host | undefined;
  try {
    const site = await findSite();
    const extended = pluginSettings(site.config, section).length > 0;
    // No built-in plugin adds options to another's command, so one that is named after the command suffices.
    const namesake = builtInPackages.find((name) => name === `@gbp-ts/plugin-${section ?? ''}`);
    const narrow = namesake && !extended ? new Host([namesake]) : undefined;
    host = narrow?.registry.commandNames.includes(section ?? '') ? narrow : new Host();
    await host.addConfigured(site, { section, runTrusted: false });
  } catch (error) {
    createLogger().warn(errorMessage(error));
  }
  return host ?? new Host();
}

async function listCommands(word: string | undefined): Promise<number> {
  const { registry, problems } = await hostForHelp();
  warnOf(problems);
  const list = commandList(registry, (await import('./external.ts')).listExternals());
  return word?.endsWith('list-cmds') ? print(list) : print(overview(list), word === undefined ? 1 : 0);
}

/** Returns nothing if the line only seemed to ask for help, as `dch --commit-msg --help` does. */
async function answerWithHelp(argv: readonly string[]): Promise<number | undefined> {
  const { registry, problems } = await hostForHelp(argv[0]);
  const selection = await select(registry, argv);
  if (!selection) return runUnknown(registry, argv, problems);
  const parsed = readArguments(selection.command, selection.args);
  if (typeof parsed === 'object') return undefined;
  warnOf(problems);
  return print(parsed === 'help' ? commandHelp(registry, selection.command) : versionLine);
}

async function runUnknown(
  registry: Host['registry'],
  argv: readonly string[],
  problems: Host['problems'] = [],
): Promise<number> {
  const { findExternal, runExternal } = await import('./external.ts');
  const [name = '', ...args] = argv;
  const external = findExternal(name);
  if (external) return runExternal(external, args);
  warnOf(problems);
  throw unknownCommand(registry, name, args[0]);
}

async function runCommand(argv: readonly string[]): Promise<number> {
  const host = new Host();
  const [name = ''] = argv;
  const builtIn = host.registry.command(name);
  let site = await findSite(builtIn?.command.usesRepository);
  // The executable's own commands load plugins as they see fit, since they must work when one is broken.
  if (builtIn?.plugin !== host.own) {
    await host.addConfigured(site, { section: builtIn?.section ?? name, runTrusted: true });
    host.requireConfigured();
  }
  const selection = await select(host.registry, argv);
  if (!selection) return runUnknown(host.registry, argv);
  const { command, args } = selection;
  const parsed = readArguments(command, args);
  if (typeof parsed === 'string') return print(parsed === 'help' ? commandHelp(host.registry, command) : versionLine);
  if (command.command.usesRepository !== builtIn?.command.usesRepository) {
    site = await findSite(command.command.usesRepository);
  }
  return (await import('./execute.ts')).execute(host, site, command, parsed);
}

/** Answers a command line, and returns the exit code. */
export async function dispatch(argv: readonly string[]): Promise<number> {
  const [first, ...rest] = argv;
  if (first === '--version' || first === 'version') return print(versionLine);
  if (first === undefined || first === 'list-cmds' || first === '--list-cmds') return listCommands(first);
  if (helpWords.includes(first)) {
    const topic = rest.filter((word) => !helpWords.includes(word));
    return topic.length > 0 ? dispatch([...topic, '--help']) : listCommands(first);
  }
  const mayAskForHelp = rest.some((word) => ['--help', '-h', '--version'].includes(word));
  return (mayAskForHelp ? await answerWithHelp(argv) : undefined) ?? runCommand(argv);
}
