import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { buildOptions, type BuildContext } from '../options/build.ts';

/** Names that dpkg-buildpackage, debuild, pdebuild or sbuild also have. */
const buildersOwn = new Set(['arch', 'compression', 'compression-level', 'dist', 'keyid', 'pbuilder', 'purge']);

function needs(option: string, other: string): GbpError {
  // Gbp's exit code for these.
  return new GbpError('option-needs-option', `--git-${option} needs ${other}`, 'Add that, or drop the option.', {
    exitCode: 3,
  });
}

function checkKind(option: string, path: string, wanted: 'file' | 'directory'): void {
  if (!existsSync(path) || statSync(path).isDirectory() === (wanted === 'directory')) return;
  throw new GbpError('wrong-kind-of-path', `--git-${option} needs a ${wanted}, but ${path} is none`, 'Name another.');
}

export function checkUsage({ options, cwd, repository }: BuildContext): void {
  if (options.json) checkKind('json', resolve(cwd, options.json), 'file');
  checkKind('export-dir', resolve(repository.root, options['export-dir']), 'directory');
  if (options.retag && !options.tag && !options['tag-only']) throw needs('retag', '--git-tag or --git-tag-only');
  if (options.overlay && !options['export-dir']) throw needs('overlay', '--git-export-dir');
}

function prefixHints({ args }: BuildContext): string[] {
  return args.flatMap((argument) => {
    const name = /^--([a-z-]+)(=|$)/.exec(argument)?.[1] ?? '';
    const isOurs = [name, name.replace(/^no-/, '')].some((word) => Object.hasOwn(buildOptions, word));
    if (!isOurs || buildersOwn.has(name)) return [];
    return [`${argument} goes to the builder. For gbp's own option, write --git-${argument.slice(2)}`];
  });
}

function idleOptions(context: BuildContext, inChroot: boolean): string[] {
  const idle = (names: readonly string[], missing: string): string[] =>
    names
      .filter((name) => context.origin(name) === 'command-line')
      .map((name) => `--git-${name} has no effect without ${missing}`);
  return [
    ...(context.options['export-dir'] ? [] : idle(['export', 'preexport', 'postexport'], '--git-export-dir')),
    ...(inChroot ? [] : idle(['dist', 'arch', 'pbuilder-options'], 'a chroot builder, such as --git-pbuilder')),
    ...(inChroot ? idle(['builder'], 'turning the chroot builder off, as --git-no-pbuilder does') : []),
  ];
}

/** What is legal on a command line, but probably not what was meant. */
export function usageWarnings(context: BuildContext, inChroot: boolean): string[] {
  return [...prefixHints(context), ...idleOptions(context, inChroot)];
}
