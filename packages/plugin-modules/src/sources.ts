import { GbpError } from '@gbp-ts/core';
import type { Revision, Source } from '@gbp-ts/plugin-release/api';

export interface Sources {
  readonly source: Source;
  readonly head: Revision;
}

/** The tip of the branch. Unless that is required, sources without such a branch give their main line. */
export async function findHead(
  source: Source,
  branch: string | undefined,
  isRequired: boolean,
): Promise<{ head: Revision; branch: string | undefined }> {
  try {
    return { head: await source.head(branch), branch };
  } catch (error) {
    const isAbsent = error instanceof GbpError && error.code === 'source-branch-missing';
    if (!isAbsent || isRequired || branch === undefined) throw error;
    return { head: await source.head(), branch: undefined };
  }
}
