import { join } from 'node:path';
import type { Job } from '../pipeline/job.ts';
import { fixedTimeOf } from './pack.ts';

/** Makes an export a git repository of one tagged commit while `work` runs. The user's git settings play no part. */
export async function withRepository(job: Job, tree: string, work: () => Promise<void>): Promise<void> {
  const { context, version } = job;
  const date = `${fixedTimeOf(context)} +0000`;
  const env = {
    PATH: context.env.PATH,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_AUTHOR_DATE: date,
    GIT_COMMITTER_DATE: date,
  };
  const settings = ['user.name=gbp', 'user.email=gbp@localhost', 'gc.auto=0'].flatMap((setting) => ['-c', setting]);
  const git = (...args: string[]): Promise<unknown> =>
    context.run('git', [...settings, ...args], { cwd: tree, env, inheritEnv: false });
  await git('init', '--quiet', '--template=');
  // The export has applied the attributes already.
  await context.effects.writeFile(join(tree, '.git/info/attributes'), '* -text -ident -working-tree-encoding\n');
  await git('add', '--force', '.');
  await git('commit', '--quiet', '--message', job.revision.id);
  const tag = job.plan.isSnapshot ? undefined : (job.plan.tag?.name ?? (version && `v${version.replace('~', '')}`));
  if (tag) await git('tag', '--annotate', '--message', tag, '--', tag);
  await work();
  await context.effects.remove(join(tree, '.git'));
}
