import { dirname, join, resolve } from 'node:path';
import { namesIn } from '@gbp-ts/core';
import { compareReleases } from '../formats/tarball-names.ts';
import { readRecord } from '../records/record-file.ts';

export interface ReleaseRecord {
  /** The section `[release]`: version, tag, revision, time, and who released it. */
  readonly facts: Readonly<Record<string, string | undefined>>;
  readonly version: string;
  /** Each published file's SHA-256 sum, by its absolute path. */
  readonly files: ReadonlyMap<string, string>;
  /** The sums of the files at each destination, by its location and their names there. */
  readonly delivered: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

/** The published folder, from which a record's paths start so that the two can move together. */
export const folderOfHome = (home: string): string => dirname(dirname(home));
export const recordFileIn = (home: string, label: string): string => join(home, `${label}.ini`);

/** Where `dist` notes the sources of a tarball, for the record of its release. */
export const originFileIn = (home: string, tarball: string): string => join(home, `${tarball}.origin`);

export function readReleaseRecord(home: string, label: string): ReleaseRecord | undefined {
  const sections = readRecord(recordFileIn(home, label));
  if (!sections) return undefined;
  const { release: facts = {}, sha256 = {}, destinations = {} } = sections;
  const files = Object.entries(sha256).map(([path, sum = '']) => [resolve(folderOfHome(home), path), sum] as const);
  const delivered = Object.entries(destinations).map(([section, location = '']) => {
    const sums = Object.entries(sections[section] ?? {}).map(([name, sum = '']) => [name, sum] as const);
    return [location, new Map(sums)] as const;
  });
  return { facts, version: facts.version ?? label, files: new Map(files), delivered: new Map(delivered) };
}

/** `[destinations]` gives the location for each further section of sums. */
export function deliverySections(delivered: ReleaseRecord['delivered']): Record<string, Record<string, string>> {
  const numbered = [...delivered].map(([location, sums], index) => ({
    section: `sha256-${index + 1}`,
    location,
    sums,
  }));
  if (numbered.length === 0) return {};
  return {
    destinations: Object.fromEntries(numbered.map(({ section, location }) => [section, location])),
    ...Object.fromEntries(numbered.map(({ section, sums }) => [section, Object.fromEntries(sums)])),
  };
}

/** The oldest version first. */
export function readReleaseRecords(home: string): ReleaseRecord[] {
  const names = namesIn(home);
  return names
    .flatMap((name) => (name.endsWith('.ini') ? (readReleaseRecord(home, name.slice(0, -'.ini'.length)) ?? []) : []))
    .sort((left, right) => compareReleases(left.version, right.version));
}
