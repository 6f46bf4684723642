import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { formatChangelogDate, prependEntry, readTopEntry } from '@gbp-ts/core/changelog';
import { exportTagged, taggedRevision } from '../build/tagging.ts';
import type { ModuleJob } from '../build/types.ts';
import { gitUrlOf, localRepositoryOf, runGit } from '../git.ts';
import type { DebianDeclaration } from '../plan/types.ts';

type Git = (...args: string[]) => Promise<unknown>;

/** Nothing that we commit here is ever seen, so the user's identity, signing and hooks are not needed. */
function gitIn({ run, folders }: ModuleJob): Git {
  const settings = ['user.name=gbp', 'user.email=gbp@localhost', 'commit.gpgSign=false', 'core.hooksPath=/dev/null'];
  return (...args) => runGit(run.context, folders.sources, [...settings.flatMap((each) => ['-c', each]), ...args]);
}

/** A repository of its own for the build, with the upstream tags and the pristine-tar branch that its orig may need. */
export async function checkOut(job: ModuleJob, { facts: { ref } }: DebianDeclaration): Promise<void> {
  const { run, module, folders } = job;
  const git = gitIn(job);
  const [url, local] = [gitUrlOf(module.settings), localRepositoryOf(module.settings)];
  if (!url) {
    await exportTagged(run, module, folders.sources);
    for (const args of ['init --quiet', 'add --all --force', 'commit --quiet --message=Export'])
      await git(...args.split(' '));
    return;
  }
  const { id } = await taggedRevision(run, module);
  const clone = ['clone', '--quiet', '--no-checkout', ...(local ? ['--shared'] : []), '--', url, folders.sources];
  await runGit(run.context, dirname(folders.sources), clone);
  // A checkout may have a branch only as its remote's.
  const tracked = ['+refs/remotes/origin/*:refs/heads/*', '^refs/remotes/origin/HEAD'];
  for (const from of local ? [url, '.'] : ['.'])
    await git('fetch', '--quiet', '--update-head-ok', '--', from, ...tracked);
  await (ref === 'HEAD' ? git('reset', '--quiet', '--hard', id) : git('checkout', '--quiet', '--force', '-B', ref, id));
  const ownConfig = local && join(local, '.git', 'gbp.conf');
  if (ownConfig && existsSync(ownConfig)) copyFileSync(ownConfig, join(folders.sources, '.git', 'gbp.conf'));
}

/** Gives the build's own copy of the changelog an entry with a higher version. */
export async function noteRebuild(job: ModuleJob, version: string): Promise<void> {
  const file = join(job.folders.sources, 'debian', 'changelog');
  const changelog = readFileSync(file);
  const top = readTopEntry(changelog);
  const changes = [`  * Built again as ${job.id.revision}: ${job.module.change ?? 'it was asked for'}.`];
  const trailer = { ...top.trailer, date: formatChangelogDate(Date.now() / 1000) };
  // The file may be a link, which must not be written through.
  await gitIn(job)('rm', '--quiet', '--force', '--', 'debian/changelog');
  writeFileSync(file, prependEntry(changelog, { ...top, version, changes, trailer }));
  await gitIn(job)('add', '--force', '--', 'debian/changelog');
  await gitIn(job)('commit', '--quiet', `--message=Build ${version}`);
}
