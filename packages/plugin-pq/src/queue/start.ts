import { GbpError, hasRemote, type Repository } from '@gbp-ts/core';
import type { PqOptions } from '../options.ts';
import type { Queue } from './queue.ts';

export type StartOptions = Pick<PqOptions, 'pq-from' | 'upstream-tag'>;

/** The commit that the patches go on top of. */
export async function startOf(repository: Repository, queue: Queue, options: StartOptions): Promise<string> {
  if (options['pq-from'] === 'DEBIAN') return queue.baseCommit;
  const changelog = await repository.readFile(queue.baseCommit, 'debian/changelog');
  if (!changelog) {
    throw new GbpError(
      'pq-needs-changelog',
      `There is no debian/changelog on '${queue.base}'`,
      'Commit it: --pq-from=TAG takes the upstream version from there.',
    );
  }
  const { readTopEntry } = await import('@gbp-ts/core/changelog');
  const { parseVersion, versionToTag } = await import('@gbp-ts/core/version');
  const tag = versionToTag(options['upstream-tag'], parseVersion(readTopEntry(changelog).version).upstream);
  const commit = await repository.resolveCommit(`refs/tags/${tag}`);
  if (commit) return commit;
  throw new GbpError(
    'pq-upstream-tag-missing',
    `There is no tag '${tag}' for the queue to start from`,
    `Give the format of your tags with --upstream-tag${(await hasRemote(repository)) ? ", or fetch it with 'git fetch --tags'" : ''}.`,
  );
}
