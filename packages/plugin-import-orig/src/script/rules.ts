import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { GbpError, isSafeMode, lstatIfPresent } from '@gbp-ts/core';
import { parseOrigName } from '@gbp-ts/core/tarball';
import type { Release } from '../orig/identify.ts';
import { localSource, type Source } from '../orig/obtain.ts';
import type { ScriptContext } from './options.ts';
import { packageRoot } from './settings.ts';

/** Set for debian/rules, whose target may call us in turn. */
const nestedVariable = 'GBPTS_IN_GET_ORIG_SOURCE';

/** The main orig tarballs in these directories, each with the time of its last change. */
function listOrigs(directories: readonly string[]): Map<string, bigint | undefined> {
  const paths = directories.flatMap((directory) => readdirSync(directory).map((name) => join(directory, name)));
  const origs = paths.filter((path) => /\.orig\.tar\.\w+$/.test(path));
  return new Map(origs.map((path) => [path, lstatIfPresent(path)?.ctimeNs]));
}

/**
 * Runs the package's own `get-orig-source` target, and returns the tarball that it wrote. Such targets write into the
 * work tree or its parent. There is none in a dry run, or if the target found its tarball there already.
 */
export async function runRules(context: ScriptContext): Promise<{ source: Source; release: Release } | undefined> {
  const { effects } = context;
  const root = packageRoot(context);
  if (!existsSync(join(root, 'debian/rules')) || context.env[nestedVariable] === root) {
    throw new GbpError(
      'no-script-address',
      'Nothing says where the script comes from',
      "Give its URL or path, or set 'script-url' in debian/gbp.conf.",
    );
  }
  if (isSafeMode(context.env)) {
    throw new GbpError(
      'unsafe-rules',
      "Only 'debian/rules get-orig-source' could fetch the script, and GBP_SAFE is set",
      "Give the script's URL or path; or read debian/rules, then unset GBP_SAFE.",
    );
  }
  const directories = [root, dirname(root)];
  const before = listOrigs(directories);
  const settings = { cwd: root, live: true, env: { [nestedVariable]: root } };
  const isExecutable = Boolean((lstatIfPresent(join(root, 'debian/rules'))?.mode ?? 0n) & 0o100n);
  if (isExecutable) await effects.run('debian/rules', ['get-orig-source'], settings);
  else await effects.run('make', ['-f', 'debian/rules', 'get-orig-source'], settings);

  const [written] = [...listOrigs(directories)].find(([path, time]) => before.get(path) !== time) ?? [];
  if (!written) return undefined;
  const name = basename(written);
  const release = parseOrigName(name);
  if (!release) {
    throw new GbpError(
      'bad-rules-tarball',
      `debian/rules wrote '${written}', whose name has no version`,
      'Mend the way in which its get-orig-source target finds the version.',
    );
  }
  if (dirname(written) !== root) return { source: localSource(written), release };
  const [path, home] = [join(effects.temporaryDirectory(dirname(root)), name), join(dirname(root), name)];
  await effects.move(written, path);
  return { source: { path, home, placements: [{ file: path, path: home }] }, release };
}
