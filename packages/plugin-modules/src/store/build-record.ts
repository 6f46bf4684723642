import { GbpError } from '@gbp-ts/core';
import { formatRecord, readRecord } from '@gbp-ts/plugin-release/api';
import type { RevisionId } from '../ivy/types.ts';

export type Status = 'release' | 'integration';

export interface ReleaseFacts {
  readonly name: string;
  readonly number: number;
  readonly tag: string;
  /** The account. */
  readonly builder: string;
  readonly host: string;
  readonly time: string;
  /** For an update release, the revision whose dependencies it kept. */
  readonly updates: string | undefined;
}

export interface SourceFacts {
  readonly location: string;
  readonly commit: string;
  /** Nothing for the main line. */
  readonly branch: string | undefined;
  /** The commit of the build scripts. */
  readonly scripts: string | undefined;
  /** For an `ivy.xml` that draws on other files, a digest of the result. */
  readonly expanded: string | undefined;
}

export interface DebianFacts {
  /** The source package's name. */
  readonly source: string;
  readonly version: string;
  /** The version in the sources' changelog. A rebuild's own is higher. */
  readonly changelog: string;
  /** The git branch, or `HEAD`. */
  readonly ref: string;
  /** The architecture and the build profiles. */
  readonly target: string;
}

/** How a revision of ours was built. */
export interface BuildRecord extends RevisionId {
  readonly category: string | undefined;
  readonly source: SourceFacts;
  /** Nothing for an integration. */
  readonly release: ReleaseFacts | undefined;
  /** Only for a Debian package. */
  readonly debian: DebianFacts | undefined;
  /** By file name. */
  readonly sha256: Readonly<Record<string, string | undefined>>;
}

export function formatBuildRecord({ source, release, debian, sha256, ...module }: BuildRecord): string {
  const facts = release && { release: { ...release, number: String(release.number) } };
  return formatRecord({ module, ...facts, source: { ...source }, ...(debian && { debian: { ...debian } }), sha256 });
}

export function damagedRecord(file: string): GbpError {
  return new GbpError('module-record-damaged', `${file} lacks some of its fields`, 'Restore the file from a backup.');
}

export function readBuildRecord(file: string, { organisation, name, revision }: RevisionId): BuildRecord | undefined {
  const sections = readRecord(file);
  if (!sections) return undefined;
  const { module, source, release, debian, sha256 } = sections;
  if (!source?.commit || !sha256 || (release && !/^\d+$/.test(release.number ?? ''))) throw damagedRecord(file);
  return {
    organisation,
    name,
    revision,
    category: module?.category,
    source: {
      location: source.location ?? '',
      commit: source.commit,
      branch: source.branch,
      scripts: source.scripts,
      expanded: source.expanded,
    },
    release: release && {
      name: release.name ?? '',
      number: Number(release.number),
      tag: release.tag ?? '',
      builder: release.builder ?? '',
      host: release.host ?? '',
      time: release.time ?? '',
      updates: release.updates,
    },
    debian: debian && {
      source: debian.source ?? name,
      version: debian.version ?? '',
      changelog: debian.changelog ?? '',
      ref: debian.ref ?? 'HEAD',
      target: debian.target ?? '',
    },
    sha256,
  };
}
