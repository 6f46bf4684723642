import { GbpError } from '@gbp-ts/core';
import type { Project } from '../project/project.ts';
import type { ReleaseRecord } from '../published/records.ts';
import type { Finding } from '../published/verify.ts';
import { presumedTag } from '../version/tags.ts';
import type { OpenDestination } from './open.ts';
import type { Destination, Publication } from './types.ts';

async function examine(
  destination: Destination,
  release: Publication,
  files: ReadonlyMap<string, string>,
): Promise<Finding[]> {
  const { location } = destination;
  const names = [...files.keys()];
  try {
    const sums = await destination.sums(release, names);
    const findings = [...files].map(([name, sum]): Finding => ({
      path: `${name} at ${location}`,
      status: !sums.has(name) ? 'missing' : sums.get(name) === sum ? 'ok' : 'changed',
    }));
    const detail = await destination.problem?.(release, names);
    return detail ? [...findings, { path: location, status: 'unavailable', detail }] : findings;
  } catch (error) {
    if (!(error instanceof GbpError)) throw error;
    return [{ path: location, status: 'unavailable', detail: error.message }];
  }
}

/**
 * Looks at what a release delivered. Only `release.conf` says where to ask, so a record cannot direct a token anywhere.
 * @param later The records of the releases after this one, which may have replaced a file of the same name.
 */
export async function verifyDeliveries(
  project: Project,
  destinations: readonly OpenDestination[],
  { version, facts, delivered }: ReleaseRecord,
  later: readonly ReleaseRecord[],
): Promise<Finding[]> {
  const { name, prefix, context } = project;
  const isByTag = destinations.some(({ destination }) => destination.isByTag && delivered.has(destination.location));
  const release = {
    name,
    prefix,
    version,
    tag: facts.tag ?? (await presumedTag(project, version, isByTag)),
    revision: facts.revision,
  };
  const findings: Finding[] = [];
  for (const [location, files] of delivered) {
    const destination = destinations.find((one) => one.destination.location === location)?.destination;
    const rivals = later.filter((other) => !destination?.isByTag || other.version === version);
    const own = [...files].filter(([file]) => !rivals.some((other) => other.delivered.get(location)?.has(file)));
    if (!destination)
      context.log.warn(`${version} went to ${location}, which 'publish_to' no longer names, so it is not checked`);
    else if (own.length > 0) findings.push(...(await examine(destination, release, new Map(own))));
  }
  return findings;
}
