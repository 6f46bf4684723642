import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, GbpError, missingProgram } from '@gbp-ts/core';
import type { Builder } from './builder.ts';
import type { SnapshotContext } from './options.ts';

/** Which of the dependencies a build needs. */
interface Scope {
  readonly only: 'arch' | 'indep' | 'source' | undefined;
  readonly profiles: string | undefined;
  readonly hostArch: string | undefined;
}

function valueOf(words: readonly string[], short: string, long: string): string | undefined {
  const spelt = words.join(' ').matchAll(new RegExp(`(?:^| )(?:${short} ?|${long}[= ])(\\S+)`, 'g'));
  return [...spelt].at(-1)?.[1];
}

function scopeOf({ words }: Builder, { env }: SnapshotContext): Scope {
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  const patterns = {
    arch: /^(-[BG]|--build=(source,)?any(,source)?)$/,
    indep: /^(-[Ag]|--build=(source,)?all(,source)?)$/,
    source: /^(-S|--build=source)$/,
  };
  return {
    only: (['arch', 'indep', 'source'] as const).find((name) => has(patterns[name])),
    profiles: valueOf(words, '-P', '--build-profiles') ?? env.DEB_BUILD_PROFILES?.trim().replace(/\s+/g, ','),
    hostArch: valueOf(words, '-a', '--host-arch'),
  };
}

const targetOptions = ({ profiles, hostArch }: Scope): string[] => [
  ...(profiles ? ['-P', profiles] : []),
  ...(hostArch ? ['-a', hostArch] : []),
];

/** What dpkg finds amiss. Empty if the build can start. */
async function findUnmet(context: SnapshotContext, directory: string, scope: Scope): Promise<string> {
  const narrowing = { arch: ['-B'], indep: ['-A'], source: ['-A', '-B'], all: [] }[scope.only ?? 'all'];
  const check = context.start('dpkg-checkbuilddeps', [...narrowing, ...targetOptions(scope)], {
    cwd: directory,
    env: { LC_ALL: 'C', DPKG_COLORS: 'never' },
    stdin: 'ignore',
    stdout: 'ignore',
    check: false,
  });
  // Any other complaint is left to the builder, which knows whether it matters.
  const { stderr } = await check.done;
  return [...stderr.matchAll(/error: ((?:unmet build dependencies|build conflicts): .*)/gi)]
    .map(([, finding]) => finding)
    .join('\n');
}

async function install(context: SnapshotContext, directory: string, scope: Scope): Promise<void> {
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo'];
  for (const program of ['apt-get', ...asRoot]) if (!findProgram(program, context.env)) throw missingProgram(program);
  const apt = async (...args: string[]): Promise<boolean> => {
    const [program = '', ...rest] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-q', ...args];
    return (await context.effects.run(program, rest, { live: true, check: false })).exitCode === 0;
  };
  // An image has no package lists, or stale ones. One broken source need not matter.
  if (!(await apt('update'))) context.log.warn('apt-get update failed; going on with the lists that there are');
  const narrowing = scope.only === 'arch' || scope.only === 'indep' ? [`--${scope.only}-only`] : [];
  const automatic = ['-o', 'APT::Get::Build-Dep-Automatic=true', '--no-install-recommends'];
  if (await apt('build-dep', '-y', ...automatic, ...narrowing, ...targetOptions(scope), directory)) return;
  context.signal.throwIfAborted();
  throw new GbpError(
    'build-dependencies-not-installed',
    'apt-get could not install the build dependencies',
    'Its output above says why. Check Build-Depends, and that apt has a source for each package.',
  );
}

function builderWouldCheck({ kind, words }: Builder, { only }: Scope): boolean {
  const has = (...flags: string[]): boolean => flags.some((flag) => words.includes(flag));
  return kind === 'dpkg' && !has('-d', '--no-check-builddeps') && !(only === 'source' && has('-nc', '--no-pre-clean'));
}

/** Names the missing build dependencies, or installs them. A chroot builder sees to its own. */
export async function provideDependencies(
  context: SnapshotContext,
  builder: Builder,
  control: Buffer | undefined,
  mayInstall: boolean,
): Promise<void> {
  const scope = scopeOf(builder, context);
  if (!control || builder.inChroot || !(mayInstall || builderWouldCheck(builder, scope))) return;
  const directory = context.effects.temporaryDirectory();
  mkdirSync(join(directory, 'debian'));
  writeFileSync(join(directory, 'debian/control'), control);
  const hasDpkgDev = findProgram('dpkg-checkbuilddeps', context.env) !== undefined;
  const unmet = hasDpkgDev ? await findUnmet(context, directory, scope) : 'Unmet build dependencies: dpkg-dev';
  if (!unmet) return;
  if (mayInstall) return install(context, directory, scope);
  throw new GbpError(
    'build-dependencies-unmet',
    unmet,
    'Pass --install-deps to have apt-get see to them, or build in a chroot with --sbuild or --pbuilder.',
  );
}
