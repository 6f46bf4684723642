import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';

/** Unpacks a commit of the context's repository, with those submodules that are checked out. */
export async function exportCommit(context: Context<unknown>, commit: string, directory: string): Promise<void> {
  const { repository } = context;
  mkdirSync(directory, { recursive: true });
  // The modes follow our umask alone, whatever the user's git configuration says.
  const settings = ['-c', 'tar.umask=0', '-c', 'core.attributesFile=/dev/null'];
  const archive = repository.startGit([...settings, 'archive', '--format=tar', commit], { stdin: 'ignore' });
  const tar = context.start('tar', ['-xf', '-', '--ignore-zeros', '--no-same-owner', '--no-same-permissions'], {
    cwd: directory,
    env: { TAR_OPTIONS: undefined },
    stdout: 'ignore',
  });
  archive.stdout.pipe(tar.stdin);
  tar.done.catch(() => archive.kill());
  await Promise.all([archive.done, tar.done]);
  if (!existsSync(join(directory, '.gitmodules'))) return;

  for (const { mode, id, path } of await repository.listTree(commit)) {
    const name = String(path);
    if (mode !== '160000' || !existsSync(join(directory, name))) continue;
    const checkout = join(repository.root, name);
    if (existsSync(join(checkout, '.git')))
      await exportCommit(await context.enter(checkout), id, join(directory, name));
    else context.log.warn(`The submodule ${name} is not checked out, so the export lacks its files`);
  }
}
