import { withoutVersion } from '../formats/tarball-names.ts';

/** A file that a release publishes. */
export interface Artifact {
  /** A `bundle` gets a checksum and a signature; a `script` replaces the one of an earlier version. */
  readonly kind: 'bundle' | 'script' | 'checksum' | 'signature' | 'other';
  /** Its name where it is published. */
  readonly name: string;
  /** Where it waits until then, usually in the release's `staging`. */
  readonly path: string;
}

export const isCompanion = ({ kind }: Artifact): boolean => kind === 'checksum' || kind === 'signature';

/** Someone may have fetched a published file, so its name stays with its bytes. */
export const isGuarded = ({ kind }: Artifact): boolean => kind === 'bundle' || kind === 'other';

/** The unversioned names of a release's files, each with its file. Pip takes no wheel under another name. */
export function unversionedNames(artifacts: readonly Artifact[], version: string): [string, string][] {
  return artifacts.flatMap(({ kind, name }): [string, string][] => {
    const link =
      (kind === 'bundle' || kind === 'signature') && !/\.whl(\.|$)/.test(name) && withoutVersion(name, version);
    return link && !artifacts.some((other) => other.name === link) ? [[link, name]] : [];
  });
}
