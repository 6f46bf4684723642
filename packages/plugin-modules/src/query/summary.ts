import type { RevisionId } from '../ivy/types.ts';
import type { ReleaseFacts } from '../store/build-record.ts';
import type { InstallRecord } from '../store/install-record.ts';
import type { Store } from '../store/store.ts';

/** What `list` and `show` both say of a revision. */
export interface Summary {
  readonly organisation: string;
  readonly module: string;
  readonly revision: string;
  readonly status: string;
  /** Of a Debian package. */
  readonly version: string | undefined;
  readonly release: ReleaseFacts | undefined;
  readonly installed: readonly InstallRecord[];
}

export function summarize(store: Store, id: RevisionId, installed: readonly InstallRecord[]): Summary {
  const { organisation, name: module, revision, status } = store.descriptor(id);
  return {
    organisation,
    module,
    revision,
    status,
    version: store.record(id)?.debian?.version,
    release: store.record(id)?.release,
    installed,
  };
}

export function releaseLabel({ release, status }: Pick<Summary, 'release' | 'status'>): string {
  return release ? `${release.name} ${release.number}` : `(${status})`;
}
