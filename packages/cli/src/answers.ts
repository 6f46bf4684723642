import { errorMessage } from '@gbp-ts/core';
import { createLogger, findSite } from '@gbp-ts/core/host';
import { ownPlugin } from './commands/index.ts';
import { commandList, overview } from './help.ts';
import { builtInPackages } from './plugins/built-in.ts';
import { Host } from './plugins/host.ts';
import { pluginSettings } from './plugins/settings.ts';
import { warnOf } from './report.ts';
import { version } from './version.ts';

export const versionLine = `gbp ${version} (gbp-ts)`;

export function print(text: string, exitCode = 0): number {
  createLogger().print(text);
  return exitCode;
}

/** The plugins as help sees them: nothing that the repository names runs, and no failure stops it. */
export async function hostForHelp(section?: string): Promise<Host> {
  let host: Host | undefined;
  try {
    const site = await findSite(process.cwd(), process.env);
    const extended = pluginSettings(site.config, section).length > 0;
    // No built-in plugin adds options to another's command, so one that is named after the command suffices.
    const namesake = builtInPackages.find((name) => name === `@gbp-ts/plugin-${section ?? ''}`);
    const narrow = namesake && !extended ? new Host(ownPlugin, [namesake]) : undefined;
    host = narrow?.registry.commandNames.includes(section ?? '') ? narrow : new Host(ownPlugin);
    await host.addConfigured(site, { section, runTrusted: false });
  } catch (error) {
    createLogger().warn(errorMessage(error));
  }
  return host ?? new Host(ownPlugin);
}

export async function listCommands(word: string | undefined): Promise<number> {
  const { registry, problems } = await hostForHelp();
  warnOf(problems);
  const list = commandList(registry, (await import('./external.ts')).listExternals(registry));
  return word?.endsWith('list-cmds') ? print(list) : print(overview(list), word === undefined ? 1 : 0);
}
