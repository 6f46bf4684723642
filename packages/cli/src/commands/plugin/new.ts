import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { GbpError, quoteShell, type Context } from '@gbp-ts/core';
import { requireInstalled } from '../../plugins/installed.ts';
import { kindOf } from '../../plugins/packages.ts';
import { installedManifest, providedPackages } from '../../plugins/ranges.ts';
import type { Host } from '../../plugins/host.ts';
import { scaffold } from './scaffold.ts';

function checkName(name: string, host: Host): void {
  const { commandNames, plugins } = host.registry;
  const taken = [...commandNames, ...plugins.map((plugin) => plugin.name), 'help', 'version', 'list-cmds'];
  if (/^[a-z][a-z\d-]*$/.test(name) && !taken.includes(name)) return;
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

  const links = providedPackages.map((id) => [id, dirname(requireInstalled.resolve(`${id}/package.json`))] as const);
  const files = scaffold({ name, coreVersion: String(installedManifest('@gbp-ts/core').version), links });
  await effects.transaction(async () => {
    for (const [path, content] of Object.entries(files)) await effects.writeFile(join(directory, path), content);
    // 'npm install' would make the same links. With them, the test runs at once and with no network.
    for (const [id, target] of links) await effects.symlink(target, join(directory, 'node_modules', id));
  });
  log.info(`The plugin is ${join(given, 'src/index.ts')}. To go on:
  cd ${quoteShell(given)} && npm test
  npm install && npm run typecheck
To load it, add 'plugins = ${directory}' under [DEFAULT] in ~/.gbp.conf.`);
}
