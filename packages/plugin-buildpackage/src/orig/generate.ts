import { createReadStream } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { compress } from '@gbp-ts/core/tarball';
import { archiveBytes, plainTar } from '../archive/git-archive.ts';
import { setTimes } from '../archive/set-times.ts';
import { listSubmodules } from '../archive/submodules.ts';
import type { OrigContext, OrigStep, UpstreamTree } from './types.ts';

/** For a tree that belongs to no commit. The archive rejects files that seem very old, so it is not zero. */
const undatedTime = Date.UTC(2000, 0) / 1000;

/** The commit or tree, less some directories at its top. */
export async function withoutDirectories(
  { repository }: OrigContext,
  id: string,
  names: readonly string[],
): Promise<string> {
  if (names.length === 0) return id;
  return repository.writeTree(
    id,
    names.map((name) => ({ mode: '0', id: '', path: Buffer.from(name) })),
  );
}

/** When upstream's files last changed, so that work on the packaging leaves the checksum alone. */
async function timeOf({ repository }: OrigContext, { id, omitted }: UpstreamTree): Promise<number> {
  if (!(await repository.resolveCommit(id))) return undatedTime;
  const [commit] = await repository.log({ include: [id], paths: omitted.map((name) => `:(exclude)${name}`), limit: 1 });
  return commit ? parseInt(commit.committer.date) : undatedTime;
}

/** Writes a tarball to the temporary file `path`, with the bytes that gbp gives it. */
export async function generateOrig(
  context: OrigContext,
  { source, version, component, compression }: OrigStep,
  upstream: UpstreamTree,
  path: string,
): Promise<void> {
  const { options, repository, effects } = context;
  const prefix = `${source}-${version}`;
  const settings = { compression, level: options['compression-level'] };
  const id = component
    ? `${upstream.id}:${component}`
    : await withoutDirectories(context, upstream.id, [...upstream.omitted, ...options.component]);
  const isCommit = !component && (await repository.resolveCommit(id)) !== undefined;
  const submodules = options.submodules ? await listSubmodules(context, id, component) : [];
  if (isCommit && submodules.length === 0)
    return compress(context, archiveBytes(context, { id }, prefix), path, settings);

  const scratch = effects.temporaryDirectory(dirname(path));
  const [whole, part] = [join(scratch, 'whole.tar'), join(scratch, 'part.tar')];
  await compress(context, archiveBytes(context, { id }, prefix), whole, { compression: 'none' });
  if (!isCommit) setTimes(whole, await timeOf(context, upstream));
  for (const submodule of submodules) {
    const place = join(prefix, relative(component ?? '', submodule.submodule));
    await compress(context, archiveBytes(context, submodule, place), part, { compression: 'none' });
    await context.start('tar', ['--concatenate', '--file', whole, part], { env: plainTar }).done;
  }
  await compress(context, createReadStream(whole), path, settings);
  await effects.remove(scratch);
}
