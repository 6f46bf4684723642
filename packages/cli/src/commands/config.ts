import {
  describePlace,
  GbpError,
  nearest,
  parseList,
  type Context,
  type OptionDeclaration,
  type OptionValue,
  type Setting,
} from '@gbp-ts/core';
import { configMistakes, defaultValue, resolveOptions, type Registry } from '@gbp-ts/core/host';
import type { Host } from '../plugins/host.ts';
import { warnOf } from '../report.ts';
import { siteOf } from '../site.ts';

/** The options that `gbp.conf` can set: for the commands of one section, or for any. */
function settable(registry: Registry, wanted?: string): Map<string, OptionDeclaration> {
  const commands = registry.commands.filter(({ section }) => wanted === undefined || section === wanted);
  const options = commands.reverse().flatMap((command) => Object.entries(command.options));
  return new Map(options.filter(([, option]) => option.config !== false));
}

/** As Python prints it, since scripts read what gbp printed. */
function spell(value: OptionValue): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object') return String(value ?? '');
  const literals = value.map((item) => {
    const escaped = item.replace(/[\\\n\t]/g, (special) => JSON.stringify(special).slice(1, -1));
    return item.includes("'") && !item.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
  });
  return `[${literals.join(', ')}]`;
}

/** The line that a command would obey, which under `GBP_SAFE` may not be the strongest. */
function settingInForce(
  context: Context,
  section: string,
  key: string,
  option?: OptionDeclaration,
): Setting | undefined {
  const { config, env } = context;
  if (option?.type !== 'string' && option?.type !== 'path') return config.get(section, key);
  const { origins, warnings } = resolveOptions({ [key]: option }, { section, flags: new Map(), config, env });
  for (const warning of warnings) context.log.warn(warning);
  const origin = origins.get(key);
  return typeof origin === 'object' ? origin : undefined;
}

function notFound(query: string, meant: string | undefined): GbpError {
  const remedy = meant ? `Did you mean '${meant}'?` : "'gbp config COMMAND' lists the settings of a command.";
  return new GbpError('no-such-setting', `There is no value for '${query}'`, remedy, { exitCode: 2 });
}

export async function run(context: Context<{ readonly 'show-origin': boolean }>, caller: Host): Promise<void> {
  const { args, config, env, log } = context;
  const [query] = args;
  if (!query || args.length > 1) {
    throw new GbpError('usage', 'Name one command or setting', "Write 'gbp config COMMAND[.OPTION]'.", { exitCode: 2 });
  }
  const [, command = query, key] = /^(.*)\.([^.]+)$/.exec(query) ?? [];
  const section = caller.registry.command(command)?.section ?? command;
  const host = await caller.withConfigured(siteOf(context), { section, runTrusted: false });
  const { registry } = host;
  const vocabulary = registry.vocabulary();
  warnOf(host.problems, log);
  for (const mistake of configMistakes(config, [section], vocabulary, env)) log.warn(mistake);

  const print = (label: string, name: string, option: OptionDeclaration | undefined): void => {
    const setting = settingInForce(context, section, name, option);
    if (!setting && !option) throw notFound(query, nearest(name, vocabulary.keys));
    const written = setting && ((option?.type === 'list' && parseList(setting.value)) || setting.value);
    const origin = context.options['show-origin'] ? `${setting ? describePlace(setting) : 'default'}\t` : '';
    log.print(origin + label + spell(written ?? (option && defaultValue(option))));
  };
  const options = settable(registry, section);
  if (key !== undefined) print('', key.toLowerCase(), options.get(key) ?? settable(registry).get(key));
  else if (options.size === 0) throw notFound(query, nearest(section, vocabulary.sections));
  else for (const [name, option] of options) print(`${command}.${name}=`, name, option);
}
