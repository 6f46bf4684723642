import { join } from 'node:path';
import { readIfPresent } from '../../files.ts';
import type { Environment } from '../../process/types.ts';
import { decodeText } from '../../text/decode.ts';
import type { RepositoryLocation } from '../types.ts';

function parseValue(text: string): string {
  const beforeComment = /^(?:"(?:[^"\\]|\\.)*"|\\.|[^"#;\\])*/.exec(text)?.[0] ?? '';
  return beforeComment
    .trim()
    .replace(/\\(.)|"/g, (_whole, escaped?: string) => ({ n: '\n', t: '\t' })[escaped ?? ''] ?? escaped ?? '');
}

function* parseFile(text: string): Generator<[string, string]> {
  let section = '';
  for (const line of text.replaceAll('\\\n', '').split('\n')) {
    const [, name, subsection] = /^\s*\[([\w.-]+)(?:\s+"(.*)")?\]/.exec(line) ?? [];
    if (name) section = name.toLowerCase() + (subsection === undefined ? '' : `.${subsection}`);
    const [, key, value] = /^\s*([A-Za-z][\w-]*)\s*(?:=(.*))?$/.exec(line) ?? [];
    if (key) yield [`${section}.${key.toLowerCase()}`, value === undefined ? 'true' : parseValue(value)];
  }
}

/** isomorphic-git reads only the repository's own file, while an identity usually stands in the user's. Includes are not followed. */
export function readGitConfig({ commonDir }: RepositoryLocation, env: Environment): Map<string, string> {
  const home = env.HOME ?? '/nonexistent';
  const files = [
    ...(env.GIT_CONFIG_NOSYSTEM ? [] : ['/etc/gitconfig']),
    join(env.XDG_CONFIG_HOME ?? join(home, '.config'), 'git', 'config'),
    env.GIT_CONFIG_GLOBAL ?? join(home, '.gitconfig'),
    join(commonDir, 'config'),
  ];
  return new Map(files.flatMap((file) => [...parseFile(decodeText(readIfPresent(file) ?? Buffer.alloc(0)))]));
}
