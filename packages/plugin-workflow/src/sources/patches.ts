import { decodeText, GbpError, type Context } from '@gbp-ts/core';

/** Reads a file by its path in the package, such as `debian/control`. */
export type PackageReader = (path: string) => Promise<Buffer | undefined> | Buffer | undefined;

/** Those that dpkg-source passes, less its backups. Above all, it allows no fuzz. */
const patchOptions = ['-t', '-F0', '-N', '-p1', '-u', '-E', '--no-backup-if-mismatch', '--reject-file=-'];
const patchEnv = { LC_ALL: 'C', PATCH_GET: '0', POSIXLY_CORRECT: undefined };

export async function readSeries(read: PackageReader): Promise<string[]> {
  const series = (await read('debian/patches/debian.series')) ?? (await read('debian/patches/series'));
  const lines = series ? decodeText(series).split('\n') : [];
  return lines.flatMap((line) => /^\s*([^\s#]\S*)/.exec(line)?.[1] ?? []);
}

/** Runs `patch` on each in turn, and returns the first failure. */
async function runPatches(
  context: Context<unknown>,
  tree: string,
  read: PackageReader,
  names: readonly string[],
  ...flags: string[]
): Promise<GbpError | undefined> {
  for (const name of names) {
    const input = await read(`debian/patches/${name}`);
    if (!input) {
      const message = `The series lists ${name}, which debian/patches lacks`;
      return new GbpError('patch-missing', message, 'Commit the patch, or take it out of the series.');
    }
    const result = await context.run('patch', [...patchOptions, ...flags], {
      cwd: tree,
      env: patchEnv,
      input,
      check: false,
    });
    // dpkg-source only warns of a patch that is all header.
    if (result.exitCode === 0 || result.stderr.includes('Only garbage was found')) continue;
    const said = `${result.text}\n${result.stderr}`.trim().replace(/^/gm, '  ');
    return new GbpError(
      'patch-does-not-apply',
      `The patch ${name} does not apply to upstream's sources:\n${said}`,
      "Refresh it: 'gbp pq import --time-machine=10', 'gbp pq rebase', 'gbp pq export'.",
    );
  }
  return undefined;
}

/** Applies the series to a temporary tree, and returns the first failure. */
export async function applySeries(
  context: Context<unknown>,
  tree: string,
  read: PackageReader,
): Promise<GbpError | undefined> {
  return runPatches(context, tree, read, await readSeries(read));
}

/** Takes the series off a temporary tree, and says whether all of it came off. */
export async function unapplySeries(context: Context<unknown>, tree: string, read: PackageReader): Promise<boolean> {
  return !(await runPatches(context, tree, read, (await readSeries(read)).reverse(), '-R'));
}

/** Whether dpkg-source would apply the series to this tree. It goes by the first patch. */
export async function awaitsPatches(context: Context<unknown>, tree: string, read: PackageReader): Promise<boolean> {
  const first = (await readSeries(read)).slice(0, 1);
  return first.length > 0 && !(await runPatches(context, tree, read, first, '--dry-run'));
}
