import type { Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';

/** A state of the sources. It is plain data, and can be saved for a later run. */
export interface Revision {
  /** The same id means the same sources: a commit, or for CVS a digest of the files' revision numbers. */
  readonly id: string;
  /** What the back end asks its client for. */
  readonly ref: string;
}

export interface Change {
  readonly id: string;
  readonly author: string;
  /** In ISO 8601, UTC. */
  readonly date: string;
  readonly subject: string;
}

export interface TagRequest {
  readonly name: string;
  readonly revision: Revision;
  readonly message: string;
  /** Moves a tag that marks other sources, which is an error otherwise. */
  readonly force?: boolean;
  /** For CVS: completes a tag that a killed run put on only some of the files. */
  readonly isRetry?: boolean;
  /** For Git: signs the tag, with `keyId` or the user's default key. */
  readonly sign?: boolean;
  readonly keyId?: string;
}

/** A package's sources in version control. */
export interface Source {
  /** Where they are, without any password, for messages and records. */
  readonly location: string;
  /** The tip of a branch; else of the branch that the settings name, or of the main line. */
  head(branch?: string): Promise<Revision>;
  /** Writes the files into `directory`, which must not exist yet. It does so in a dry run too. */
  export(revision: Revision, directory: string): Promise<void>;
}

/** Sources that can also be tagged, as Git's and CVS's can. */
export interface TaggableSource extends Source {
  /** The tag as this system can spell it: CVS has no dots. */
  tagName(wanted: string): string;
  tags(): Promise<string[]>;
  findTag(name: string): Promise<Revision | undefined>;
  /** It does nothing if the tag is already there, so it is safe to repeat. */
  tag(request: TagRequest): Promise<void>;
  /** What `to` has and the tag lacks, the newest first. Without a tag, the whole history. */
  changes(sinceTag: string | undefined, to: Revision): Promise<Change[]>;
}

/** A back end. A plugin contributes one under `release:version-control`. */
export interface VersionControl {
  /** The key of `release.conf` that chooses it, such as `giturl`. */
  readonly key: string;
  /** Throws if its client is not installed. */
  open(context: Context<unknown>, settings: Settings): Source;
}
