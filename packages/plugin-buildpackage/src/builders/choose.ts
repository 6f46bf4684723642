import { resolve } from 'node:path';
import { findProgram, GbpError, isDirectory, splitShell, type Context } from '@gbp-ts/core';
import type { BuildContext, ChrootBuilderOptions } from '../options/build.ts';
import { dep14Dist } from './dep14.ts';
import type { BuilderKind, BuilderSettings } from './types.ts';

type ChrootContext = Context<ChrootBuilderOptions>;

const switches = ['qemubuilder', 'pbuilder', 'sbuild'] as const;
type Switch = (typeof switches)[number];

function kindFromVariable({ env }: Context<unknown>): BuilderKind {
  const kind = env.BUILDER || 'cowbuilder';
  if (kind === 'cowbuilder' || kind === 'pbuilder' || kind === 'qemubuilder') return kind;
  throw new GbpError(
    'unknown-builder',
    `The variable BUILDER names '${kind}'`,
    'Set it to cowbuilder, pbuilder or qemubuilder, or unset it.',
  );
}

/** The command line wins over `gbp.conf`, and as in gbp, qemubuilder wins over pbuilder. */
export function chosenSwitch(context: ChrootContext): Switch | undefined {
  const on = switches.filter((name) => context.options[name]);
  const typed = on.filter((name) => context.origin(name) === 'command-line');
  const [first, ...others] = typed.length > 0 ? typed : on;
  if (!others.includes('sbuild')) return first;
  throw new GbpError('two-builders', `Both '${String(first)}' and 'sbuild' are on`, 'Turn one of them off.');
}

function plainBuilder(context: BuildContext): BuilderSettings {
  const { options, args, env } = context;
  // Many a gbp.conf names this script, which comes with Debian's gbp.
  if (/^git-pbuilder(\s|$)/.test(options.builder) && !findProgram('git-pbuilder', env)) {
    return {
      kind: kindFromVariable(context),
      dist: env.DIST,
      args: [...splitShell(options.builder).slice(1), ...args],
    };
  }
  return { kind: 'plain', command: context.origin('builder') === 'default' ? undefined : options.builder, args };
}

/** The settings' `env` goes to the hooks too. */
export async function chrootBuilder(context: ChrootContext, chosen: Switch): Promise<BuilderSettings> {
  const { options, args } = context;
  const { arch, 'pbuilder-options': pbuilderOptions, 'pbuilder-autoconf': autoconf } = options;
  const fromBranch = /^DEP-?14$/.test(options.dist) ? await dep14Dist(context) : undefined;
  if (chosen === 'sbuild') {
    const dist = fromBranch?.suite ?? (context.origin('dist') === 'default' ? undefined : options.dist);
    return { kind: 'sbuild', dist, arch, args };
  }
  const dist = fromBranch?.chroot ?? options.dist;
  const env = {
    GBP_PBUILDER_DIST: dist,
    ...(arch && { GBP_PBUILDER_ARCH: arch }),
    ...(chosen === 'qemubuilder' && { GBP_PBUILDER_BUILDER: chosen }),
    ...(!autoconf && { GBP_PBUILDER_AUTOCONF: 'no' }),
    ...(pbuilderOptions && { GBP_PBUILDER_OPTIONS: pbuilderOptions }),
  };
  const kind = chosen === 'qemubuilder' ? chosen : kindFromVariable(context);
  return { kind, dist, arch, args, pbuilderOptions, autoconf, env };
}

export async function chooseBuilder(context: BuildContext): Promise<BuilderSettings> {
  const chosen = chosenSwitch(context);
  const { 'extra-packages': extra, 'builder-log': log } = context.options;
  const chosenBuilder = chosen ? await chrootBuilder(context, chosen) : plainBuilder(context);
  const builder = { ...chosenBuilder, logFile: log && resolve(context.cwd, log) };
  if (!extra) return builder;
  const folder = resolve(context.cwd, extra);
  if (!isDirectory(folder))
    throw new GbpError(
      'extra-packages-missing',
      `There is no folder ${folder}`,
      'Give --git-extra-packages a folder of .deb files.',
    );
  return (await import('./extra-packages.ts')).withExtraPackages(context, builder, folder);
}
