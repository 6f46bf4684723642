import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { GbpError, quoteShell, type Context, type Plugin } from '@gbp-ts/core';
import { kindOf } from '../../plugins/packages.ts';
import { installedManifest } from '../../plugins/ranges.ts';
import type { Host } from '../../plugins/host.ts';
import { linkPackages } from './link.ts';
import { scaffold } from './scaffold.ts';

/** Only the first release's names are not to be had. */
function isFreeName(name: string, { registry }: Host): boolean {
  const plugin: Plugin = { name, apiVersion: 1, commands: { [name]: { summary: '', run: () => undefined } } };
  try {
    registry.add(plugin);
    return !['help', 'version', 'list-cmds'].includes(name);
  } catch {
    return false;
  }
}

function checkName(name: string, host: Host): void {
  if (/^[a-z][a-z\d-]*$/.test(name) && isFreeName(name, host)) return;
  throw new GbpError(
    'bad-plugin-name',
    `A plugin cannot be named '${name}'`,
    "Choose a name that gbp does not use, of small letters, digits and dashes, such as 'acme'.",
    { exitCode: 2 },
  );
}

export async function run(context: Context, host: Host): Promise<void> {
  const { args, effects, log } = context;
  const [given] = args;
  if (given === undefined || args.length > 1) {
    throw new GbpError('usage', 'Name one plugin', "Write 'gbp plugin new NAME'.", { exitCode: 2 });
  }
  const directory = resolve(context.cwd, given);
  const name = basename(directory).replace(/^gbp-plugin-/, '');
  checkName(name, host);
  if (existsSync(directory) && (kindOf(directory) !== 'directory' || readdirSync(directory).length > 0)) {
    throw new GbpError('plugin-directory-exists', `${directory} exists already`, 'Choose another name.');
  }

  const files = scaffold({ name, coreVersion: String(installedManifest('@gbp-ts/core').version) });
  await effects.transaction(async () => {
    for (const [path, content] of Object.entries(files)) await effects.writeFile(join(directory, path), content);
    await linkPackages(context, directory);
  });
  log.info(`The plugin is ${join(given, 'src/index.ts')}. To go on:
  cd ${quoteShell(given)} && npm test
  npm install && npm run typecheck
To load it, add 'plugins = ${directory}' under [DEFAULT] in ~/.gbp.conf.
In a repository's debian/gbp.conf, give its path from the root, starting with ./`);
}
