import { toText, type Bytes } from '../bytes.ts';
import { PatchProblem } from './types.ts';

const escapes: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const quoted = /^"((?:[^"\\]|\\.)*)"/;

/** Reads git's C-style quoting. Other text stays as it is. */
export function unquote(name: Bytes): Bytes {
  const inner = quoted.exec(name)?.[1];
  if (inner === undefined) return name;
  return inner.replace(/\\([0-3][0-7]{2}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (escapes[code] ?? code),
  );
}

/** The name in a `---` or `+++` line. It can hold spaces only if a tab ends it. */
export function nameBeforeDate(field: Bytes): Bytes {
  const text = field.replace(/^[ \t]+/, '');
  if (quoted.test(text)) return unquote(text);
  return text.split(text.includes('\t') ? / {0,80}\t/ : ' ', 1).join('');
}

/** The two names of a `diff --git` line. Where they hold spaces they are equally long, or other lines repeat them. */
export function namesOfGitLine(names: Bytes): [Bytes, Bytes] {
  const spaces = names.split(' ').length - 1;
  const cut = quoted.exec(names)?.[0].length ?? (spaces === 1 ? names.indexOf(' ') : names.length >> 1);
  return [unquote(names.slice(0, cut)), unquote(names.slice(cut + 1))];
}

/** Removes leading components as `patch -pN` does, but never the last one. */
export function stripPath(name: Bytes, strip: number): Bytes | undefined {
  if (name === '/dev/null') return undefined;
  const components = name.split(/\/+/);
  const kept = components.slice(Math.min(strip, components.length - 1));
  return kept.filter((component) => component !== '.').join('/');
}

export function requireSafePath(path: Bytes, line: number): void {
  const unsafe = path.split('/').some((component) => /^(|\.\.|\.git)$/i.test(component));
  if (!unsafe && !path.includes('\0') && path.length < 4096) return;
  throw new PatchProblem(line, `'${toText(path.slice(0, 200))}' is not a path inside the source tree`);
}

/** Of two names for one file, `patch` takes that with fewer components, then the shorter last one, then the shorter. */
export function preferredPath(paths: readonly Bytes[]): Bytes | undefined {
  const depth = (path: Bytes): number => path.split('/').length;
  const tail = (path: Bytes): number => path.length - path.lastIndexOf('/');
  return paths.toSorted((a, b) => depth(a) - depth(b) || tail(a) - tail(b) || a.length - b.length)[0];
}
