import type { Change } from '@gbp-ts/plugin-release/api';
import type { Eviction } from '../ivy/merge.ts';
import type { RevisionId } from '../ivy/types.ts';
import type { BuildRecord, ReleaseFacts } from '../store/build-record.ts';
import type { Results } from './results.ts';

export interface ReportedModule extends RevisionId {
  /** Ids, such as `acme#base`. */
  readonly needs: readonly string[];
  /** Its revision in the previous release. */
  readonly before: string | undefined;
  readonly release: ReleaseFacts | undefined;
  readonly hasReport: boolean;
}

export interface Report extends Results {
  readonly record: BuildRecord;
  readonly release: ReleaseFacts;
  readonly previous: BuildRecord | undefined;
  readonly changes: readonly (Change & { readonly module: string })[];
  /** The released module, then all that it needs, nearest first. */
  readonly modules: readonly ReportedModule[];
  readonly evictions: readonly Eviction[];
  readonly files: readonly { readonly name: string; readonly size: number; readonly sha256: string }[];
}
