import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { compressorEnvironment } from '../tarball/decompress.ts';
import { plainClone } from './attributes.ts';
import { localBranch, type StoredTarball } from './branch.ts';

/**
 * Hands a rare variant to Debian's pristine-tar. Most were stored from files that `.gitattributes` had changed, so it
 * runs as in a new clone, and then with this repository's own attributes and filters.
 */
export async function restoreWithProgram(
  context: Context<unknown>,
  { name, commit }: StoredTarball,
  path: string,
  isRight: () => Promise<boolean>,
): Promise<void> {
  const { repository, effects } = context;
  const directory = effects.temporaryDirectory();
  const output = join(directory, name);
  const clone = await plainClone(context);
  await repository.git(['update-ref', localBranch, commit], { env: clone });
  let said = '';
  for (const place of [clone, { GIT_DIR: repository.gitDir }]) {
    const env = { ...compressorEnvironment, ...place, TMPDIR: directory, PRISTINE_TAR: undefined };
    const options = { cwd: repository.root, env, check: false, stdin: 'ignore', stdout: 'ignore' } as const;
    const { exitCode, stderr } = await context.start('pristine-tar', ['checkout', output], options).done;
    if (exitCode === 0) copyFileSync(output, path);
    if (exitCode === 0 && (await isRight())) return;
    rmSync(output, { force: true });
    context.log.debug(stderr);
    said =
      exitCode === 0 ? 'the installed compressor gives other bytes' : 'its delta does not fit the tree that it names';
  }
  throw new GbpError(
    'pristine-tar-not-restored',
    `Cannot restore ${name}: ${said}`,
    "Download it from upstream or the Debian archive, and store it again with 'gbp pristine-tar commit'.",
  );
}
