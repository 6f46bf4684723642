import type { ProvidedOrig } from '../sources/origs.ts';
import type { Builder } from './builder.ts';
import type { Label } from './changelog.ts';
import type { Distribution } from './distributions.ts';
import type { Settings } from './settings.ts';
import type { Subject } from './subject.ts';
import { ownOrigVersion, snapshotVersion } from './version.ts';

/** One build, for one distribution. */
export interface Job {
  readonly settings: Settings;
  readonly subject: Subject;
  readonly builder: Builder;
  /** Nothing if the build needs none, and empty if none was found. */
  readonly origs: readonly ProvidedOrig[] | undefined;
  readonly dist: Distribution | undefined;
}

/** A source package that leaves with an orig of our making has a version of its own. */
export function labelOf({ subject, builder, dist }: Job, makesOrig: boolean): Label {
  const isOwn = makesOrig && builder.makesSource;
  return {
    version: (isOwn ? ownOrigVersion : snapshotVersion)(subject, dist?.suffix ?? ''),
    // No archive takes an UNRELEASED package by mistake.
    distribution: dist?.name ?? (subject.isRelease && !isOwn ? subject.top.distribution : 'UNRELEASED'),
  };
}
