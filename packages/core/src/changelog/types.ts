export interface Heading {
  readonly source: string;
  readonly version: string;
  /** Several are joined by a space. */
  readonly distribution: string;
  /** What follows the semicolon, in order and as spelt: `['urgency', 'medium']`. */
  readonly fields: readonly (readonly [name: string, value: string])[];
}

export interface Trailer {
  readonly name: string;
  readonly email: string;
  /** As written: `Mon, 01 Jan 2024 00:00:00 +0000`. */
  readonly date: string;
}

/** What it takes to write an entry. */
export interface EntryDraft extends Heading {
  /** The lines between heading and trailer, with their indentation, without blank ones at either end. */
  readonly changes: readonly string[];
  readonly trailer: Trailer;
}

/** Something that dpkg would warn of. */
export interface ChangelogProblem {
  readonly line: number;
  readonly reason: string;
}

export interface ChangelogEntry extends Omit<EntryDraft, 'trailer'> {
  /** One word in lower case. */
  readonly urgency: string | undefined;
  readonly trailer: Trailer | undefined;
  /** The heading's line in the file, from 1. */
  readonly line: number;
  /** Where `bytes` start in the file. */
  readonly offset: number;
  /** All from the heading up to the next entry or the tail. */
  readonly bytes: Buffer;
  readonly problems: readonly ChangelogProblem[];
}

/** An entry that is known to have a valid version and a trailer. */
export interface TopEntry extends ChangelogEntry {
  readonly trailer: Trailer;
}

export interface Changelog {
  /** Comments and blank lines above the first entry. */
  readonly preamble: Buffer;
  /** The newest first. */
  readonly entries: readonly ChangelogEntry[];
  /** Editor settings, or history in a format older than dpkg's. */
  readonly tail: Buffer;
}
