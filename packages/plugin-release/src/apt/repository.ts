import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import { destinationLines, flagOf, requireComplete, type DestinationLine } from '../destinations/lines.ts';
import { keysOf, type SigningKeys } from '../published/keys.ts';

/** What a client names as `deb file:FOLDER SUITE COMPONENT`. */
export interface AptRepository {
  readonly folder: string;
  readonly suite: string;
  readonly component: string;
  /** Nothing leaves the index unsigned. */
  readonly signing: SigningKeys | undefined;
}

export const aptOptions = ['suite', 'component', 'key', 'sign', 'prereleases'];

/** Each suite has a pool of its own, so the files there say all that its index lists. */
export const poolOf = ({ suite }: AptRepository): string => join('pool', suite);
export const distsOf = ({ folder, suite }: AptRepository): string => join(folder, 'dists', suite);

export function aptRepositoryAt(line: DestinationLine, settings: Settings): AptRepository {
  const { suite = 'stable', component = 'main', key } = line.options;
  if (![suite, component].every((name) => /^\w[\w.+-]*$/.test(name)))
    throw line.invalid('Write a suite or component with letters, digits, dots and dashes.');
  const keys = key ? { keyIds: key.split(',') } : keysOf(settings);
  return { folder: line.path(line.target), suite, component, signing: flagOf(line, 'sign', true) ? keys : undefined };
}

/** The lines `apt FOLDER` of a package's `publish_to`. */
export function aptRepositoriesOf(context: Context<unknown>, settings: Settings): AptRepository[] {
  const lines = destinationLines(context, settings).filter(({ kind }) => kind === 'apt');
  for (const line of lines) requireComplete(line, aptOptions);
  return lines.map((line) => aptRepositoryAt(line, settings));
}
