import { dirname } from 'node:path';
import { checkAll, findProgram, GbpError, missingProgram } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import { buildEnvironment, programsOf } from './environment.ts';
import { commandOf, type Recipe } from './recipe.ts';
import { hostsOf } from './run.ts';

const debianPackages: Readonly<Record<string, string>> = { gmake: 'make', ninja: 'ninja-build', rsh: 'rsh-client' };

function requireOnBuildPath(job: Job, recipe: Recipe, program: string): void {
  const env = buildEnvironment(job, recipe);
  if (program.startsWith('./') || findProgram(program, env)) return;
  const elsewhere = findProgram(program, job.context.env);
  if (!elsewhere) throw missingProgram(program, debianPackages[program]);
  throw new GbpError(
    'not-on-build-path',
    `'${program}' is not on the clean PATH that builds get: ${env.PATH ?? ''}`,
    `Set 'path' in release.conf, with ${dirname(elsewhere)} in it.`,
  );
}

async function requirePythonBuild(job: Job, recipe: Recipe): Promise<void> {
  const options = { cwd: '/', env: buildEnvironment(job, recipe), inheritEnv: false, check: false };
  if ((await job.context.run('python3', ['-c', 'from build import ProjectBuilder'], options)).exitCode === 0) return;
  throw new GbpError(
    'missing-program',
    `${findProgram('python3', options.env) ?? ''} lacks the module 'build'`,
    "Install it: apt-get install python3-build python3-venv. To use another Python, set 'path' in release.conf.",
  );
}

/** Names every program that the build lacks on this machine. */
export async function checkPrograms(job: Job, recipe: Recipe): Promise<void> {
  if (hostsOf(job).length > 0) {
    const [shell = ''] = commandOf(job, 'rshprg', 'ssh');
    if (!findProgram(shell, job.context.env)) throw missingProgram(shell, debianPackages[shell]);
    return;
  }
  await checkAll(programsOf(recipe).map((program) => (): void => requireOnBuildPath(job, recipe, program)));
  if (recipe.system === 'python') await requirePythonBuild(job, recipe);
}
