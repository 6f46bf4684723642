import type { Environment } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import type { Job } from '../pipeline/job.ts';

const defaultPath = '/usr/local/bin:/usr/bin:/bin';
const defaultUmask = 0o002;

/** What a clean environment keeps of a login: who the user is, and the way to the ssh agent. */
export const loginVariables = [
  'HOME',
  'USER',
  'LOGNAME',
  'SSH_AUTH_SOCK',
  'SSH_AGENT_PID',
  'SSH2_AUTH_SOCK',
  'SSH2_AGENT_PID',
];

/** Nothing leaves the user's own, as suits a tarball that is built or copied by hand. */
export function umaskOf(settings: Settings, mode: Job['mode']): number | undefined {
  const value = settings.get('umask');
  if (value === undefined) return mode === 'create' || mode === 'test' ? defaultUmask : undefined;
  if (!/^0*[0-7]{1,2}$/.test(value)) throw settings.invalid('umask', 'Give an octal number such as 002.');
  return parseInt(value, 8);
}

export function applyUmask(settings: Settings, mode: Job['mode']): void {
  const umask = umaskOf(settings, mode);
  if (umask !== undefined) process.umask(umask);
}

const pick = (env: Environment, names: readonly string[]): Environment =>
  Object.fromEntries(names.filter((name) => env[name] !== undefined).map((name) => [name, env[name]]));

/** The variables that a build gets on every host. */
export function releaseVariables({ context, settings, version, plan }: Job): Environment {
  return {
    PATH: settings.command('path') ?? defaultPath,
    ...pick(context.env, settings.command('envkeep') ? settings.words('envkeep') : []),
    _RELEASE_MODE: '1',
    _RELEASE_VERSION: version,
    ...(plan.isSnapshot && { _SNAP_MODE: '1' }),
  };
}

/** All that a build on this machine sees. Only `dist` passes the user's whole environment on. */
export function buildEnvironment(job: Job): Environment {
  const { env } = job.context;
  return job.mode === 'dist' ? env : { ...pick(env, loginVariables), ...releaseVariables(job) };
}
