import { decodeText, GbpError, readIfPresent, readLimit, type Environment } from '@gbp-ts/core';
import { parseLines } from 'dot-properties';

export type Properties = ReadonlyMap<string, string>;

/** Reads Java's format. Blanks at the end of a line are dropped, since nobody sees them. */
export function parseProperties(bytes: Buffer): [string, string][] {
  const lines = decodeText(bytes).split('\n');
  const text = lines.map((line) => (line.trimEnd().endsWith('\\') ? line : line.trimEnd())).join('\n');
  return parseLines(text).flatMap((line) => (Array.isArray(line) ? [[line[0] ?? '', line[1] ?? '']] : []));
}

/** Fills `${name}` as Ant does: a name that no property has stays as written. */
function expandReferences(raw: Properties, env: Environment): Properties {
  const [deepest, mostAdded] = [readLimit(env, 'GBPTS_MAX_DEPTH'), readLimit(env, 'GBPTS_MAX_VALUE_BYTES')];
  let added = 0;
  const expanded = new Map<string, string>();
  function expand(name: string, path: readonly string[]): string | undefined {
    const known = expanded.get(name);
    const value = raw.get(name);
    if (known !== undefined || value === undefined) return known;
    const refuse = (problem: string): never => {
      const chain = [...path, name].join(' -> ');
      throw new GbpError('bad-property', `A property ${problem}: ${chain}`, 'Give one of them a plain value.');
    };
    if (path.includes(name)) refuse('refers to itself');
    if (path.length > deepest) refuse(`refers through more than ${deepest} others, the limit in GBPTS_MAX_DEPTH`);
    const result = value.replace(/\$\{([\w.-]+)\}/g, (whole, other: string) => {
      const text = expand(other, [...path, name]) ?? whole;
      added += text.length;
      return added > mostAdded ? refuse(`grows past ${mostAdded} bytes, the limit in GBPTS_MAX_VALUE_BYTES`) : text;
    });
    expanded.set(name, result);
    return result;
  }
  for (const name of raw.keys()) expand(name, []);
  return expanded;
}

/**
 * @param files From the most general to the most specific, which wins. Those that do not exist are skipped.
 * @param fixed What no file can change.
 */
export function layerProperties(
  files: readonly string[],
  fixed: Readonly<Record<string, string>>,
  env: Environment,
  onRead: (file: string) => void,
): Properties {
  const layers = files.flatMap((file) => {
    const bytes = readIfPresent(file);
    if (bytes) onRead(file);
    return bytes ? parseProperties(bytes) : [];
  });
  return expandReferences(new Map([...layers, ...Object.entries(fixed)]), env);
}
