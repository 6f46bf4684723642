import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expandPath, readIfPresent, type Context } from '@gbp-ts/core';

/** Found without asking git, since an export starts before anything else. */
function userAttributesFile({ env, repository }: Context<unknown>): string {
  const home = env.HOME ?? '/';
  const directory = join(env.XDG_CONFIG_HOME || join(home, '.config'), 'git');
  const global = env.GIT_CONFIG_GLOBAL
    ? [env.GIT_CONFIG_GLOBAL]
    : [join(directory, 'config'), join(home, '.gitconfig')];
  const text = [...global, join(repository.commonDir, 'config')].map(readOwn).join('\n');
  const named = [...text.matchAll(/^[ \t]*attributesfile[ \t]*=[ \t]*"?([^"#;\n]*)/gim)].at(-1)?.[1]?.trim();
  return named ? expandPath(named, env) : join(directory, 'attributes');
}

/** Git passes over a file that it may not read, such as one in root's home after `su`. */
function readOwn(path: string): string {
  try {
    return readIfPresent(path)?.toString() ?? '';
  } catch {
    return '';
  }
}

/** Settings for git that keep the user's own attributes file out of a result, except for its filters. */
export function withoutUserAttributes(context: Context<unknown>): string[] {
  const filters = [
    ...readOwn(userAttributesFile(context)).matchAll(/^[ \t]*([^#\s]\S*)[ \t](?:.*[ \t])?(filter=\S+)/gm),
  ];
  if (filters.length === 0) return ['-c', 'core.attributesFile=/dev/null'];
  const path = join(context.effects.temporaryDirectory(), 'attributes');
  writeFileSync(path, filters.map(([, pattern = '', filter = '']) => `${pattern} ${filter}\n`).join(''));
  return ['-c', `core.attributesFile=${path}`];
}
