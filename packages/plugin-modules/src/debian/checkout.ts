import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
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

/**
 * A checkout may have a branch only as a remote's. Its own branches come first, then those of `origin`. A name such as
 * `upstream/latest` cannot stand beside an earlier `upstream`.
 */
function branchRefspecs(refs: readonly string[]): string[] {
  const [taken, folders] = [new Set<string>(), new Set<string>()];
  return [/^refs\/heads\/(.+)/, /^refs\/remotes\/origin\/(.+)/, /^refs\/remotes\/[^/]+\/(.+)/].flatMap((shape) =>
    refs.flatMap((ref) => {
      const name = shape.exec(ref)?.[1];
      if (!name || name === 'HEAD' || taken.has(name) || folders.has(name)) return [];
      const above = [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
      if (above.some((each) => taken.has(each))) return [];
      taken.add(name);
      for (const each of above) folders.add(each);
      return `+${ref}:refs/heads/${name}\n`;
    }),
  );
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
  const from = local ?? folders.sources;
  const refs = await runGit(run.context, from, ['for-each-ref', '--format=%(refname)', 'refs/heads', 'refs/remotes']);
  const fetch = ['fetch', '--quiet', '--update-head-ok', '--no-recurse-submodules', '--stdin', '--', from];
  await runGit(run.context, folders.sources, fetch, branchRefspecs(refs.toString().split('\n')).join(''));
  await (ref === 'HEAD' ? git('reset', '--quiet', '--hard', id) : git('checkout', '--quiet', '--force', '-B', ref, id));
  // With the repositories of its submodules at hand, git need not find their remotes.
  for (const name of ['gbp.conf', 'modules']) {
    const own = local && join(local, '.git', name);
    if (own && existsSync(own))
      await cp(own, join(folders.sources, '.git', name), { recursive: true, dereference: true });
  }
}

/** Gives the build's own copy of the changelog an entry with a higher version. */
export async function noteRebuild(job: ModuleJob, version: string): Promise<void> {
  const file = join(job.folders.sources, 'debian', 'changelog');
  const changelog = readFileSync(file);
  const top = readTopEntry(changelog);
  const { last, change = 'it was asked for' } = job.module;
  const changes = [`  * Built again as ${job.id.revision}${last ? `: ${change}` : ''}.`];
  const { name, email } = job.run.builder;
  const trailer = { name, email, date: formatChangelogDate(Date.now() / 1000) };
  // The file may be a link, which must not be written through.
  await gitIn(job)('rm', '--quiet', '--force', '--', 'debian/changelog');
  writeFileSync(file, prependEntry(changelog, { ...top, version, changes, trailer }));
  await gitIn(job)('add', '--force', '--', 'debian/changelog');
  await gitIn(job)('commit', '--quiet', `--message=Build ${version}`);
}
