import { findSite, type RegisteredCommand, type Site } from '@gbp-ts/core/host';
import { hostForHelp, listCommands, print, versionLine } from './answers.ts';
import { bindArguments, type Arguments } from './arguments/bind.ts';
import { route, subcommandsOf, unknownCommand } from './arguments/route.ts';
import { ownPlugin } from './commands/index.ts';
import { commandHelp, groupHelp } from './help.ts';
import { Host } from './plugins/host.ts';

const helpWords = ['help', '--help', '-h'];

const siteHere = (usesRepository?: false): Promise<Site> => findSite(process.cwd(), process.env, usesRepository);

/** Runs `gbp-NAME` if it is on PATH and the name is its to take. */
async function tryExternal({ registry }: Host, [name = '', ...args]: readonly string[]): Promise<number | undefined> {
  if (registry.builtInFirst) return undefined;
  const { findExternal, isFree, runExternal } = await import('./external.ts');
  const external = isFree(registry, name) ? findExternal(name) : undefined;
  return external === undefined ? undefined : runExternal(external, args);
}

function answerUnknown(host: Host, [name = '', ...args]: readonly string[]): Promise<number> | number {
  const { registry } = host;
  const hyphenated = name.replaceAll('_', '-');
  if (hyphenated !== name && registry.command(hyphenated)) return dispatch([hyphenated, ...args]);
  host.warnOfProblems();
  if (helpWords.includes(args[0] ?? '') && subcommandsOf(registry, name)[0]) return print(groupHelp(registry, name));
  throw unknownCommand(registry, name, args[0]);
}

/** A command line that is ready to run. */
interface Order extends Arguments {
  readonly command: RegisteredCommand;
}

/** Gives an exit code if that has answered the line: it asked for help, or was for another program. */
async function interpret(host: Host, argv: readonly string[]): Promise<Order | number> {
  const { registry } = host;
  const selection = await route(registry, argv);
  const mayYield = !selection || registry.yields(selection.command);
  const exitCode = mayYield ? await tryExternal(host, argv) : undefined;
  if (exitCode !== undefined || !selection) return exitCode ?? answerUnknown(host, argv);
  const { command, args } = selection;
  const bound = bindArguments(command, args);
  if (typeof bound === 'object') return { ...bound, command };
  host.warnOfProblems();
  return print(bound === 'help' ? commandHelp(registry, command) : versionLine);
}

/** Returns nothing if the line only seemed to ask for help, as `dch --commit-msg --help` does. */
async function answerWithHelp(argv: readonly string[], builtInFirst: boolean): Promise<number | undefined> {
  const host = await hostForHelp(argv[0]);
  host.registry.builtInFirst = builtInFirst;
  const outcome = await interpret(host, argv);
  return typeof outcome === 'number' ? outcome : undefined;
}

async function runCommand(argv: readonly string[], builtInFirst: boolean): Promise<number> {
  const host = new Host(ownPlugin);
  host.registry.builtInFirst = builtInFirst;
  const [name = ''] = argv;
  const builtIn = host.registry.command(name);
  const certain = builtIn && (builtInFirst || !host.registry.yields(builtIn)) ? builtIn : undefined;
  let site = await siteHere(certain?.command.usesRepository);
  // The executable's own commands load plugins as they see fit, since they must work when one is broken.
  if (certain?.plugin !== host.own) {
    await host.addConfigured(site, { section: certain?.section ?? name, runTrusted: true });
    host.requireConfigured();
  }
  const order = await interpret(host, argv);
  if (typeof order === 'number') return order;
  const { usesRepository } = order.command.command;
  if (usesRepository !== certain?.command.usesRepository) site = await siteHere(usesRepository);
  return (await import('./execute.ts')).execute(host, site, order.command, order);
}

/** Answers a command line, and returns the exit code. */
export async function dispatch(argv: readonly string[], builtInFirst = false): Promise<number> {
  const [first, ...rest] = argv;
  if (first === '--builtin') return dispatch(rest, true);
  if (first === '--version' || first === 'version') return print(versionLine);
  if (first === undefined || first === 'list-cmds' || first === '--list-cmds') return listCommands(first);
  if (helpWords.includes(first)) {
    const topic = rest.filter((word) => !helpWords.includes(word));
    return topic.length > 0 ? dispatch([...topic, '--help'], builtInFirst) : listCommands(first);
  }
  const mayAskForHelp = rest.some((word) => ['--help', '-h', '--version'].includes(word));
  return (mayAskForHelp ? await answerWithHelp(argv, builtInFirst) : undefined) ?? runCommand(argv, builtInFirst);
}
