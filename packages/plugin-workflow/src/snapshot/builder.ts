import { basename } from 'node:path';
import { splitShell, usageError, type CommandOptions } from '@gbp-ts/core';
import type { SnapshotOptions } from './options.ts';

export interface Builder {
  /** `dpkg` takes the arguments of dpkg-buildpackage and builds on this machine; `other` is unknown to us. */
  readonly kind: 'dpkg' | 'sbuild' | 'pbuilder' | 'other';
  readonly inChroot: boolean;
  /** Whether a source package is among the results. */
  readonly makesSource: boolean;
  /** The words of its command, and the arguments that it gets. */
  readonly words: readonly string[];
  readonly args: readonly string[];
  readonly options: Partial<CommandOptions<'buildpackage'>>;
}

const buildType = /^(-[FgGbBAS]|--build=.*)$/;
const withSource = /^(-[FgGS]|--build=.*(source|full).*|dpkg-source)$/;
const sbuildWithSource = /^(-s|--source|--source-only-changes)$/;
const signing = /^(-k|--sign-key|--force-sign)/;

function kindOf({ sbuild, pbuilder }: SnapshotOptions, program: string): Builder['kind'] {
  if (sbuild && pbuilder) throw usageError('snapshot', 'Both --sbuild and --pbuilder are on', 'Turn one of them off.');
  if (sbuild || pbuilder) return sbuild ? 'sbuild' : 'pbuilder';
  if (program === 'sbuild') return 'sbuild';
  if (program === 'git-pbuilder') return 'pbuilder';
  return ['dpkg-buildpackage', 'debuild'].includes(basename(program)) ? 'dpkg' : 'other';
}

/** What makes the results unsigned and binary, unless the user's own words say otherwise. */
function defaultsFor(kind: Builder['kind'], words: readonly string[]): string[] {
  if (kind === 'other') return [];
  // A fresh export needs no cleaning, which would take the build dependencies outside the chroot.
  if (kind === 'sbuild') return ['--no-clean-source'];
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  return [...(has(buildType) ? [] : ['-b']), ...(has(signing) ? [] : ['-us', '-uc'])];
}

export function chooseBuilder(options: SnapshotOptions, given: readonly string[]): Builder {
  const [program = '', ...own] = splitShell(options.builder);
  const kind = kindOf(options, program);
  const inChroot = kind === 'sbuild' || kind === 'pbuilder';
  if (options.dist.length > 1 && !inChroot) {
    const remedy = 'Pass --sbuild or --pbuilder, or run one job for each distribution.';
    throw usageError('snapshot', 'Building for several distributions takes a chroot for each', remedy);
  }
  const words = [program, ...own, ...given];
  // A chroot builder that is named as a command runs as its switch would run it.
  const moved = inChroot && !options.sbuild && !options.pbuilder ? own : [];
  return {
    kind,
    inChroot,
    makesSource: words.some((word) => withSource.test(word) || (kind === 'sbuild' && sbuildWithSource.test(word))),
    words,
    args: [...defaultsFor(kind, words), ...moved, ...given],
    options: {
      builder: inChroot ? undefined : options.builder,
      sbuild: kind === 'sbuild',
      pbuilder: kind === 'pbuilder',
      qemubuilder: false,
    },
  };
}
