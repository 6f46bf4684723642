import { readIfPresent, type Environment } from '@gbp-ts/core';
import { parseProperties, referenceFiller, type Properties } from '../properties.ts';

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
  const raw = new Map([...layers, ...Object.entries(fixed)]);
  const fill = referenceFiller(raw, env);
  return new Map([...raw].map(([name, value]) => [name, fill(value, [name])]));
}
