import { GbpError } from '@gbp-ts/core';
import { canTag, type Revision, type Source } from '@gbp-ts/plugin-release/api';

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
  // CVS has no slash or dot in a branch's name, and would read 1.2 as each file's revision.
  const isImpossible = branch !== undefined && !isRequired && canTag(source) && source.tagName(branch) !== branch;
  if (isImpossible) return findHead(source, undefined, true);
  try {
    return { head: await source.head(branch), branch };
  } catch (error) {
    const isAbsent = error instanceof GbpError && error.code === 'source-branch-missing';
    if (!isAbsent || isRequired || branch === undefined) throw error;
    return { head: await source.head(), branch: undefined };
  }
}
