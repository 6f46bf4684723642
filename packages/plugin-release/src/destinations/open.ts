import { nearest } from '@gbp-ts/core';
import { apt } from '../apt/destination.ts';
import { github } from '../forges/github.ts';
import { gitlab } from '../forges/gitlab.ts';
import type { Project } from '../project/project.ts';
import { destinationLines, requireComplete } from './lines.ts';
import { ssh } from './ssh.ts';
import type { Destination } from './types.ts';

export interface OpenDestination {
  readonly kind: string;
  readonly destination: Destination;
}

/** What a package's `publish_to` names, in order. */
export async function destinationsOf({ context, settings }: Project): Promise<OpenDestination[]> {
  if (!settings.get('publish_to')) return [];
  const builtIn = [ssh, apt, github, gitlab];
  const all = [...builtIn, ...(await context.contributions('release:destinations'))];
  const kinds = new Map(all.map((one) => [one.kind, one]));
  for (const one of builtIn) if (kinds.get(one.kind) !== one) kinds.set(`builtin-${one.kind}`, one);
  // A plugin's step may have had a key of this name before we did.
  const mayBeOthers = (await context.contributions('release:steps')).length > 0;
  const opened = destinationLines(context, settings).flatMap((line) => {
    const found = kinds.get(line.kind);
    if (found) {
      requireComplete(line, found.options ?? []);
      return { kind: line.kind, destination: found.open(context, line, settings) };
    }
    if (!mayBeOthers || nearest(line.kind, kinds.keys()))
      throw line.invalid(`Start each line with one of: ${[...kinds.keys()].join(', ')}.`);
    context.log.warn(`'publish_to' has a line that names no known kind of destination, so it is left to your plugins`);
    return [];
  });
  // Records tell destinations apart by their locations.
  const locations = opened.map(({ destination }) => destination.location);
  const twice = locations.find((location, index) => locations.indexOf(location) < index);
  if (twice) throw settings.invalid('publish_to', `Two lines lead to ${twice}. Remove one, or give it another target.`);
  return opened;
}
