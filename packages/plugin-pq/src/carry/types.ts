import type { TreeEntry } from '@gbp-ts/core';

export interface CarryRequest {
  /** The commit or tree with the new sources and the packaging. */
  readonly onto: string;
  /** Commits or trees with the old sources. The first to which most patches apply is the base of the merges. */
  readonly from: readonly string[];
  /** What conflict markers call the new sources. */
  readonly label: string;
  /** Upstream's commits between the two versions. It is called only for a conflict. */
  readonly history?: () => Promise<{ readonly include: string; readonly exclude: readonly string[] } | undefined>;
  /** By a patch's name: a commit whose changes are what the user made of it. One that changes nothing drops it. */
  readonly resolutions?: Readonly<Record<string, string>>;
  /** Goes on after a conflict, leaving the files in conflict as they were. */
  readonly pastConflicts?: boolean;
}

export interface PatchFate {
  /** As the series lists it. */
  readonly name: string;
  readonly fate: 'kept' | 'refreshed' | 'dropped' | 'conflict';
  /**
   * Why it is refreshed or dropped: its surroundings `moved`, `upstream` has all of it or `part` of it, or the user
   * `resolved` or `skipped` it.
   */
  readonly reason?: 'moved' | 'upstream' | 'part' | 'resolved' | 'skipped';
  /** The commit with which upstream took it, where only its history shows that. */
  readonly upstreamCommit?: string;
  /** An earlier patch in conflict that shares a file with it, so that its fate may yet change. */
  readonly dependsOn?: string;
  readonly conflict?: {
    readonly files: readonly string[];
    /** Those of them that upstream removed, which have no markers. */
    readonly removed: readonly string[];
    /** Its `Forwarded`, `Origin` and `Applied-Upstream`. */
    readonly fields: Readonly<Record<string, string>>;
    /** How many lines it adds, or else removes, and how many of those upstream seems to have. */
    readonly lines: number;
    readonly linesUpstream: number;
  };
}

/** A conflict, ready for a work tree. */
export interface CarryStop {
  /** The tree with the earlier patches applied. */
  readonly before: string;
  /** The same with this patch, and conflict markers. */
  readonly marked: string;
  /** The index entries of the files in conflict. */
  readonly stages: readonly (TreeEntry & { readonly stage: 1 | 2 | 3 })[];
}

export interface Carried {
  /** In the order of the series, after those that the user took out of it. Without `pastConflicts`, a conflict is the last. */
  readonly patches: readonly PatchFate[];
  readonly stop: CarryStop | undefined;
  /** Brings `debian/patches` in the work tree up to date, and returns the paths that differ from `onto`. */
  write(): Promise<string[]>;
}
