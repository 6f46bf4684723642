import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, readIfPresent, requireProgram } from '@gbp-ts/core';
import type { Artifact, Release, ReleaseStep } from '@gbp-ts/plugin-release';

async function addPackage({ context }: Release, repository: string, { name, path }: Artifact): Promise<void> {
  const target = join(repository, 'pool', name);
  const [content, present] = [readFileSync(path), readIfPresent(target)];
  if (!present) return context.effects.writeFile(target, content);
  if (present.equals(content)) return;
  throw new GbpError('apt-package-differs', `${target} holds another build`, 'Give the package a new version.');
}

/** Writes the indices of a flat repository. They are made apart, so that Release does not list its older self. */
async function writeIndices({ context, settings }: Release, repository: string): Promise<void> {
  const { effects, run } = context;
  const indices = effects.temporaryDirectory(repository);
  const packages = await run('apt-ftparchive', ['packages', 'pool'], { cwd: repository });
  await effects.writeFile(join(indices, 'Packages'), packages.stdout);
  const release = (await run('apt-ftparchive', ['release', '.'], { cwd: indices })).stdout;
  const key = settings.get('apt-key');
  const signed = key && (await run('gpg', ['--batch', `--local-user=${key}`, '--clearsign'], { input: release }));

  await effects.move(join(indices, 'Packages'), join(repository, 'Packages'));
  await effects.writeFile(join(repository, 'Release'), release);
  if (signed) await effects.writeFile(join(repository, 'InRelease'), signed.stdout);
  else await effects.remove(join(repository, 'InRelease'));
}

/** In release.conf, `apt-repository` names the folder, and `apt-key` the key that signs its index. */
export const step: ReleaseStep = {
  name: 'apt',
  after: 'publish',
  describe({ settings }) {
    const repository = settings.path('apt-repository');
    return repository && `add the Debian packages to ${repository}`;
  },
  check({ settings }) {
    requireProgram('apt-ftparchive');
    if (settings.get('apt-key')) requireProgram('gpg');
  },
  async run(release) {
    const repository = release.settings.path('apt-repository');
    const packages = release.artifacts.filter(({ name }) => name.endsWith('.deb'));
    if (!repository || packages.length === 0) return release.context.log.warn('The build left no .deb in dist/');
    await release.context.effects.withLock(repository, async () => {
      for (const artifact of packages) await addPackage(release, repository, artifact);
      await writeIndices(release, repository);
    });
  },
};
