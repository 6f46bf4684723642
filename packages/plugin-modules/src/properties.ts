import { decodeText, GbpError, readLimit, type Environment } from '@gbp-ts/core';
import { parseLines } from 'dot-properties';

export type Properties = ReadonlyMap<string, string>;

/** Reads Java's format. Blanks at the end of a line are dropped, since nobody sees them. */
export function parseProperties(bytes: Buffer): [string, string][] {
  const lines = decodeText(bytes).split('\n');
  const text = lines.map((line) => (line.trimEnd().endsWith('\\') ? line : line.trimEnd())).join('\n');
  return parseLines(text).flatMap((line) => (Array.isArray(line) ? [[line[0] ?? '', line[1] ?? '']] : []));
}

function badProperty(problem: string, chain: readonly string[]): GbpError {
  return new GbpError(
    'bad-property',
    `A property ${problem}: ${chain.join(' -> ')}`,
    'Give one of them a plain value.',
  );
}

/** A function that fills `${name}` as Ant does: a name that no property has stays as written. */
export function referenceFiller(
  raw: Properties,
  env: Environment,
): (text: string, within?: readonly string[]) => string {
  const [deepest, mostAdded] = [readLimit(env, 'GBPTS_MAX_DEPTH'), readLimit(env, 'GBPTS_MAX_VALUE_BYTES')];
  const filled = new Map<string, string>();
  let added = 0;
  return function fill(text, within = []): string {
    return text.replace(/\$\{([\w.-]+)\}/g, (whole, name: string) => {
      const [written, chain] = [raw.get(name), [...within, name]];
      if (written === undefined) return whole;
      if (within.includes(name)) throw badProperty('refers to itself', chain);
      if (within.length > deepest)
        throw badProperty(`refers through more than ${deepest} others, the limit in GBPTS_MAX_DEPTH`, chain);
      const value = filled.get(name) ?? fill(written, chain);
      filled.set(name, value);
      if ((added += value.length) > mostAdded)
        throw badProperty(`grows past ${mostAdded} bytes, the limit in GBPTS_MAX_VALUE_BYTES`, chain);
      return value;
    });
  };
}
