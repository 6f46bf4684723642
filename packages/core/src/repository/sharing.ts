// What we keep in the git directory follows core.sharedRepository, as git's own files do.
import { chmodSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseBoolean } from '../options/convert.ts';
import { attempt, lstatIfPresent, readIfPresent } from '../files.ts';
import type { Environment } from '../process/types.ts';
import type { Repository } from './types.ts';

/** The permissions that files get in addition, by state directory. */
const granted = new Map<string, number>();

function permissionsFor(setting = 'umask'): number {
  if (/^0\d{3}$/.test(setting)) return parseInt(setting, 8) & 0o066;
  if (/^(all|world|everybody|2)$/.test(setting)) return 0o064;
  return setting === 'group' || parseBoolean(setting) ? 0o060 : 0;
}

/** Gives a file or directory the permissions that colleagues need, if it is in a shared state directory and ours. */
export function share(path: string): void {
  const bits = [...granted].find(([directory]) => `${path}/`.startsWith(`${directory}/`))?.[1];
  const stats = bits && lstatIfPresent(path);
  if (!bits || !stats || stats.isSymbolicLink()) return;
  const searchable = stats.isDirectory() ? 0o2000 | ((bits & 0o044) >> 2) : 0;
  attempt(() => chmodSync(path, Number(stats.mode) | bits | searchable));
}

/** `mkdir -p`, and `share` for each new directory. */
export function makeDirectories(path: string): void {
  const first = mkdirSync(path, { recursive: true });
  if (first) for (let made = path; made.length >= first.length; made = dirname(made)) share(made);
}

/** Asking git takes a process, which is spared unless one of its usual files has the word. */
function mayBeShared({ commonDir }: Repository, env: Environment): boolean {
  const home = env.HOME ?? '/';
  return [
    join(commonDir, 'config'),
    env.GIT_CONFIG_GLOBAL ?? join(home, '.gitconfig'),
    join(env.XDG_CONFIG_HOME ?? join(home, '.config'), 'git/config'),
    env.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig',
  ].some((file) => /sharedrepository/i.test(String(attempt(() => readIfPresent(file)))));
}

export async function followSharing(repository: Repository, stateDirectory: string, env: Environment): Promise<void> {
  const bits =
    mayBeShared(repository, env) && permissionsFor((await repository.gitConfig()).get('core.sharedrepository'));
  if (!bits) return;
  granted.set(stateDirectory, bits);
  if (!existsSync(stateDirectory) || (Number(lstatIfPresent(stateDirectory)?.mode) & bits) === bits) return;
  // It dates from before the setting, or from a version that ignored it.
  const names = attempt(() => readdirSync(stateDirectory, { recursive: true, encoding: 'utf8' })) ?? [];
  for (const name of [...names.filter((name) => !name.includes('.gbp-old')), '']) share(join(stateDirectory, name));
}
