import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkAll, findProgram, GbpError, missingProgram, quoteShell } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import { buildEnvironment, loginVariables, releaseVariables, umaskOf } from './environment.ts';
import { commandOf, type Recipe } from './systems.ts';

const shellLine = (command: readonly string[]): string => command.map(quoteShell).join(' ');

export function hostsOf({ settings, mode }: Job): string[] {
  const hosts = mode !== 'dist' && settings.command('rhost') ? settings.words('rhost') : [];
  if (hosts.some((host) => host.startsWith('-'))) throw settings.invalid('rhost', 'Give the names of hosts.');
  return hosts;
}

function requireOnBuildPath(job: Job, program: string): void {
  const env = buildEnvironment(job);
  if (program.startsWith('./') || findProgram(program, env)) return;
  const elsewhere = findProgram(program, job.context.env);
  if (!elsewhere) throw missingProgram(program, program === 'gmake' ? 'make' : undefined);
  throw new GbpError(
    'not-on-build-path',
    `'${program}' is not on the clean PATH that builds get: ${env.PATH ?? ''}`,
    `Set 'path' in release.conf, with ${dirname(elsewhere)} in it.`,
  );
}

/** Names every program that the build lacks on this machine. */
export async function checkPrograms(job: Job, { commands, needs = [] }: Recipe): Promise<void> {
  if (hostsOf(job).length > 0) {
    const [shell = ''] = commandOf(job, 'rshprg', 'ssh');
    if (!findProgram(shell, job.context.env)) throw missingProgram(shell, shell === 'rsh' ? 'rsh-client' : undefined);
    return;
  }
  const programs = new Set([...commands.map(([program = '']) => program), ...needs]);
  await checkAll([...programs].map((program) => (): void => requireOnBuildPath(job, program)));
}

async function buildHere(job: Job, { commands }: Recipe, cwd: string): Promise<void> {
  const options = { cwd, env: buildEnvironment(job), inheritEnv: false, live: true, check: false };
  for (const command of commands) {
    const [program = '', ...args] = command;
    const { exitCode } = await job.context.effects.run(program, args, options);
    if (exitCode === 0) continue;
    throw new GbpError(
      'release-build-failed',
      `'${shellLine(command)}' failed with status ${exitCode}`,
      'Its output above says why. The build sees only committed files, so commit your fix.',
    );
  }
}

/** Rsh hides a command's status, so the host reports success by leaving a file in the folder that we share. */
async function buildOn(host: string, job: Job, { commands }: Recipe, directory: string): Promise<void> {
  const { effects, log } = job.context;
  const proof = join(dirname(directory), `built-${randomUUID()}`);
  const inherited = loginVariables.map((name) => `\${${name}+"${name}=$${name}"}`);
  const given = Object.entries(releaseVariables(job)).map(([name, value = '']) => quoteShell(`${name}=${value}`));
  const script = [
    `cd ${quoteShell(directory)}`,
    `umask 0${(umaskOf(job.settings, job.mode) ?? 0).toString(8)}`,
    ...commands.map((command) => ['env -i', ...inherited, ...given, shellLine(command)].join(' ')),
    `: >${quoteShell(proof)}`,
  ];
  const [shell = '', ...options] = commandOf(job, 'rshprg', 'ssh');
  log.info(`Building on ${host}`);
  // The login shell there may not be a Bourne shell.
  await effects.run(shell, [...options, host, shellLine(['sh', '-c', script.join(' && ')])], {
    live: true,
    check: false,
  });
  if (existsSync(proof)) return effects.remove(proof);
  throw new GbpError(
    'remote-build-failed',
    `The build on ${host} failed`,
    `Its output above says why. The host must let you log in, and must share ${job.home} with this machine.`,
  );
}

/** Builds on each remote host in turn, or here if none is named. */
export async function runRecipe(job: Job, recipe: Recipe, directory: string): Promise<void> {
  const hosts = hostsOf(job);
  if (hosts.length === 0) await buildHere(job, recipe, directory);
  for (const host of hosts) await buildOn(host, job, recipe, directory);
}
