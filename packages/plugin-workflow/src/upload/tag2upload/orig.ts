import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { matchesStoredTarball, plainClone } from '@gbp-ts/core/pristine-tar';
import { compress } from '@gbp-ts/core/tarball';
import { storedOrigs, type OrigFile } from '../checks/upstream.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';

/** As git-deborig does it in a new clone. Unlike a build here, that keeps what is marked as export-ignore. */
async function archive(
  context: UploadContext,
  { top, upstreamVersion }: Release,
  tag: string,
  compression: 'xz' | 'none',
): Promise<string> {
  const { repository, effects } = context;
  const [env, commit] = await Promise.all([plainClone(context), repository.resolveCommit(`refs/tags/${tag}`)]);
  const info = join(String(env.GIT_DIR), 'info');
  mkdirSync(info);
  writeFileSync(join(info, 'attributes'), '* -export-subst -export-ignore\n');
  const path = join(effects.temporaryDirectory(), 'orig');
  const args = ['archive', '--format=tar', `--prefix=${top.source}-${upstreamVersion}/`, String(commit)];
  const git = repository.startGit(args, { env, stdin: 'ignore' });
  await Promise.all([compress(context, git.stdout, path, { compression }), git.done]);
  return path;
}

/** The tarball that the service makes of the tag, if the archive lacks one. It warns unless that is the stored one. */
export async function origOfService(
  context: UploadContext,
  release: Release,
  tag: string,
): Promise<readonly OrigFile[]> {
  const stored = release.isNewUpstream ? await storedOrigs(context, release) : [];
  const rival = stored.length === 1 ? stored.find(({ name }) => name.endsWith('.orig.tar.xz')) : undefined;
  // Its exact bytes matter only where they could be the stored ones.
  const path = await archive(context, release, tag, rival ? 'xz' : 'none');
  const isSame = rival && (await matchesStoredTarball(context, rival, path));
  if (stored.length > 0 && !isSame) {
    context.log.warn(
      `The service will make its own orig from ${tag}, which differs from the ${stored.map(({ name }) => name).join(', ')} ` +
        "that the pristine-tar branch holds. To put that one into the archive, upload this version with 'gbp upload TARGET'",
    );
  }
  return [{ path, component: undefined }];
}
