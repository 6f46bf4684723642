import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GbpError, quoteShell } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import { buildEnvironment, loginVariables, releaseVariables, umaskOf } from './environment.ts';
import { openBuildLog, type BuildLog } from './log.ts';
import { commandOf, type Recipe } from './recipe.ts';

const shellLine = (command: readonly string[]): string => command.map(quoteShell).join(' ');

export function hostsOf({ settings, mode }: Job): string[] {
  const hosts = mode !== 'dist' && settings.command('rhost') ? settings.words('rhost') : [];
  if (hosts.some((host) => host.startsWith('-'))) throw settings.invalid('rhost', 'Give the names of hosts.');
  return hosts;
}

async function buildHere(job: Job, recipe: Recipe, cwd: string, output: BuildLog): Promise<void> {
  const options = { cwd, env: buildEnvironment(job, recipe), inheritEnv: false };
  for (const command of recipe.commands) {
    const [program = '', ...args] = command;
    const exitCode = await output.run(program, args, options);
    if (exitCode === 0) continue;
    job.context.signal.throwIfAborted();
    const what = command.some((word) => word.includes('\n'))
      ? `The build with ${recipe.title}`
      : `'${shellLine(command)}'`;
    throw new GbpError(
      'release-build-failed',
      `${what} failed with status ${exitCode}`,
      `${output.explain()} The build sees only committed files.`,
    );
  }
}

/** Rsh hides a command's status, so the host reports success by leaving a file in the folder that we share. */
async function buildOn(host: string, job: Job, { commands }: Recipe, cwd: string, output: BuildLog): Promise<void> {
  const { effects, log, signal } = job.context;
  const proof = join(dirname(cwd), `built-${randomUUID()}`);
  const inherited = loginVariables.map((name) => `\${${name}+"${name}=$${name}"}`);
  const given = Object.entries(releaseVariables(job)).map(([name, value = '']) => quoteShell(`${name}=${value}`));
  const script = [
    `cd ${quoteShell(cwd)}`,
    `umask 0${(umaskOf(job.settings, job.mode) ?? 0).toString(8)}`,
    ...commands.map((command) => ['env -i', ...inherited, ...given, shellLine(command)].join(' ')),
    `: >${quoteShell(proof)}`,
  ];
  const [shell = '', ...options] = commandOf(job, 'rshprg', 'ssh');
  log.debug(`Building on ${host}`);
  // The login shell there may not be a Bourne shell.
  await output.run(shell, [...options, host, shellLine(['sh', '-c', script.join(' && ')])]);
  if (existsSync(proof)) return effects.remove(proof);
  signal.throwIfAborted();
  throw new GbpError(
    'remote-build-failed',
    `The build on ${host} failed`,
    `${output.explain()} The host must let you log in, and must share ${job.home} with this machine.`,
  );
}

/** Builds on each remote host in turn, or here if none is named. */
export async function runRecipe(job: Job, recipe: Recipe, directory: string): Promise<void> {
  if (recipe.commands.length === 0) return;
  const hosts = hostsOf(job);
  const output = openBuildLog(job);
  try {
    if (hosts.length === 0) await buildHere(job, recipe, directory, output);
    for (const host of hosts) await buildOn(host, job, recipe, directory, output);
  } finally {
    output.close();
  }
}
