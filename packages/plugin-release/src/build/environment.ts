import { dirname } from 'node:path';
import { findProgram, type Environment } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import type { Job } from '../pipeline/job.ts';
import type { Recipe } from './recipe.ts';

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

/** What a package manager needs to find its toolchain, and to reach its registry from this network. */
const downloadVariables = `http_proxy https_proxy no_proxy HTTP_PROXY HTTPS_PROXY NO_PROXY SSL_CERT_FILE SSL_CERT_DIR
  REQUESTS_CA_BUNDLE NODE_EXTRA_CA_CERTS PIP_CERT PIP_INDEX_URL PIP_EXTRA_INDEX_URL CARGO_HOME RUSTUP_HOME`.split(
  /\s+/,
);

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

export function programsOf({ commands, needs = [] }: Recipe): string[] {
  return [...new Set([...commands.map(([program = '']) => program), ...needs])];
}

/** Where the user has the tools that the default PATH lacks, as rustup and pipx put them in the home folder. */
function foldersOfTools({ context, settings }: Job, recipe: Recipe): string[] {
  if (!recipe.system || settings.command('path')) return [];
  const lacking = programsOf(recipe).filter((name) => !name.includes('/') && !findProgram(name, { PATH: defaultPath }));
  return lacking.flatMap((name) => findProgram(name, context.env) ?? []).map(dirname);
}

/** All that a build on this machine sees. Only `dist` passes the user's whole environment on. */
export function buildEnvironment(job: Job, recipe: Recipe): Environment {
  const { env } = job.context;
  if (job.mode === 'dist') return env;
  const variables = releaseVariables(job);
  const PATH = [...new Set([variables.PATH, ...foldersOfTools(job, recipe)])].join(':');
  const downloads = ['python', 'cargo', 'npm', 'meson'].includes(recipe.system ?? '');
  return { ...pick(env, [...loginVariables, ...(downloads ? downloadVariables : [])]), ...variables, PATH };
}
