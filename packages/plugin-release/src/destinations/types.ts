import type { Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import type { Artifact } from '../published/artifact.ts';
import type { DestinationLine } from './lines.ts';

/** Which release a destination is asked about. */
export interface Publication {
  readonly name: string;
  /** What the names of its tarballs start with. */
  readonly prefix: string;
  readonly version: string;
  readonly tag: string;
  /** The id of its commit, where that is known. */
  readonly revision: string | undefined;
}

export interface DeliveredFile extends Artifact {
  readonly sha256: string;
  /** What the destination has under this name. A `different` file is one that may be replaced. */
  readonly state: 'absent' | 'same' | 'different';
}

export interface Delivery extends Publication {
  /** All the files, with checksums and signatures first. */
  readonly files: readonly DeliveredFile[];
  readonly isLatest: boolean;
  /** The user passed `--latest`, so it is the latest even where a higher version is found. */
  readonly isLatestForced: boolean;
  readonly isPrerelease: boolean;
  notes(): Promise<string>;
}

/** A place that releases go to. The pipeline compares sums, so it skips, refuses, records and verifies for all. */
export interface Destination {
  /** For messages and records, without any secret. */
  readonly location: string;
  /** It keeps each release apart, under its tag. It gets no snapshots, which have none. */
  readonly isByTag?: boolean;
  /** False where a pre-release would become the latest. Its line then has the option `prereleases`. */
  readonly takesPrereleases?: boolean;
  /**
   * Throws a `GbpError` if a delivery could not succeed. It changes nothing.
   * @param isTagComing Whether a step before the delivery will push the tag.
   */
  check?(release: Publication, isTagComing: boolean): unknown;
  /** The files that it takes, under the names that they have there. Without it, all as they are. */
  select?(artifacts: readonly Artifact[]): Promise<readonly Artifact[]> | readonly Artifact[];
  /** The SHA-256 sum of each of these files that is there in full. */
  sums(release: Publication, names: readonly string[]): Promise<ReadonlyMap<string, string>>;
  /** Sends the files that are not the `same`, and finishes the release there. It is called again after a kill. */
  deliver(delivery: Delivery): Promise<void>;
  /** For `release verify`: what keeps users from these files, although they are there. */
  problem?(release: Publication, names: readonly string[]): Promise<string | undefined>;
}

/** A plugin contributes one under `release:destinations`. It replaces a built-in one of the same kind. */
export interface DestinationKind {
  /** The first word of a line of `publish_to`. */
  readonly kind: string;
  /** The names that the line may set, as in `NAME=VALUE`. */
  readonly options?: readonly string[];
  /** It starts no process and makes no request. */
  open(context: Context<unknown>, line: DestinationLine, settings: Settings): Destination;
}
