import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../process/types.ts';

/** By host, in lower case; `default` is under ''. A value is `LOGIN:PASSWORD`, with a character for each byte. */
export function parseNetrc(text: string): Map<string, string> {
  const withoutMacros = text.replaceAll('\r\n', '\n').replace(/^[ \t]*macdef\s[^]*?(\n\n|(?![^]))/gm, '');
  const words = [...withoutMacros.replace(/^[ \t]*#.*/gm, '').matchAll(/"((?:[^"\\]|\\.)*)"|[^ \t\n]+/g)].map(
    ([word, quoted]) => quoted?.replace(/\\(.)/g, '$1') ?? word,
  );
  const entries: { host: string; login?: string; password?: string }[] = [];
  for (let at = 0; at < words.length; at++) {
    const [keyword, entry] = [words[at], entries.at(-1)];
    if (keyword === 'default') entries.push({ host: '' });
    else if (keyword === 'machine') entries.push({ host: words[++at]?.toLowerCase() ?? '?' });
    else if (entry && (keyword === 'login' || keyword === 'user')) entry.login = words[++at] ?? '';
    else if (entry && keyword === 'password') entry.password = words[++at] ?? '';
    else if (keyword === 'account') at++;
  }
  const known = entries.filter(({ login, password }) => login ?? password).reverse();
  return new Map(known.map(({ host, login = '', password = '' }) => [host, `${login}:${password}`]));
}

/** A file that is missing or cannot be read holds nothing, as for curl. */
export function readNetrc(env: Environment): Map<string, string> {
  // Requests also reads the name that the file has on Windows.
  const inHome = ['.netrc', '_netrc'].map((name) => join(env.HOME || homedir(), name));
  try {
    return parseNetrc(readFileSync(env.NETRC || (inHome.find(existsSync) ?? ''), 'latin1'));
  } catch {
    return new Map();
  }
}
