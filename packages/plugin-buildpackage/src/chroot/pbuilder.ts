import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { quoteShell } from '@gbp-ts/core';
import {
  chrootOptions,
  chrootPath,
  chrootTarget,
  pbuilderVariables,
  releaseOf,
  requirePbuilder,
} from '../builders/chroot.ts';
import type { BuilderSettings } from '../builders/types.ts';
import type { ChrootContext } from '../options/chroot.ts';
import { asRoot, backportsSource, chrootExists, requireSuccess, type ChrootRequest } from './tools.ts';

/** An update needs these too: with `--override-config` it writes apt's sources anew, by default for sid. */
function sourceOptions(context: ChrootContext, dist: string): string[] {
  const backports = backportsSource(context, dist);
  // DEP-14 puts another vendor's name first, as in `ubuntu_noble`.
  const release = releaseOf(dist).replace(/^.*_/, '');
  return ['--distribution', release, ...(backports ? ['--othermirror', backports] : [])];
}

/** Runs cowbuilder, pbuilder or qemubuilder on the chroot that a build would use. */
export async function managePbuilder(
  context: ChrootContext,
  settings: BuilderSettings,
  { action, args }: ChrootRequest,
): Promise<void> {
  const { env, effects } = context;
  const target = chrootTarget(settings, env);
  const program = requirePbuilder(target.kind, env);
  const creates = action === 'create';
  // The arguments may say where the chroot is, as the configured options may.
  const named = { ...target, userOptions: [target.userOptions, ...args].join(' ') };
  const path = target.autoconf ? chrootPath(named, env) : undefined;
  if (creates && path && existsSync(path)) throw chrootExists(path);

  // Sudo drops the variables, and makes pbuilder look in root's home.
  const variables = pbuilderVariables(target, env);
  const assignments = Object.entries(variables).flatMap(([name, value]) => (value ? [`${name}=${value}`] : []));
  const own = join(env.HOME ?? '/', '.pbuilderrc');
  const sudo = asRoot(env);
  const start = [
    ...(sudo.length > 0 ? [...sudo, ...(existsSync(own) ? assignments : [])] : []),
    ...[program, `--${action}`],
    ...(sudo.length > 0 && existsSync(own) ? ['--configfile', own] : []),
  ];
  const chosen = target.autoconf
    ? [...chrootOptions(named, env, !creates), ...sourceOptions(context, target.dist)]
    : [];
  const mirror = context.options.mirror ? ['--mirror', context.options.mirror] : [];
  const rest = [...chosen, ...mirror, ...args];
  const command = [...start.map(quoteShell), target.userOptions.replaceAll('\n', ' '), ...rest.map(quoteShell)];
  requireSuccess(target.kind, await effects.shell(command.filter(Boolean).join(' '), { env: variables, check: false }));
}
