import { findProgram, GbpError, splitShell } from '@gbp-ts/core';
import type { BuildContext } from '../options/build.ts';
import { dep14Dist } from './dep14.ts';
import type { BuilderKind, BuilderSettings } from './types.ts';

const switches = ['qemubuilder', 'pbuilder', 'sbuild'] as const;

function kindFromVariable({ env }: BuildContext): BuilderKind {
  const kind = env.BUILDER || 'cowbuilder';
  if (kind === 'cowbuilder' || kind === 'pbuilder' || kind === 'qemubuilder') return kind;
  throw new GbpError(
    'unknown-builder',
    `The variable BUILDER names '${kind}'`,
    'Set it to cowbuilder, pbuilder or qemubuilder, or unset it.',
  );
}

/** The command line wins over `gbp.conf`, and as in gbp, qemubuilder wins over pbuilder. */
function chosenSwitch(context: BuildContext): (typeof switches)[number] | undefined {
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
export async function chooseBuilder(context: BuildContext): Promise<BuilderSettings> {
  const { options, args } = context;
  const chosen = chosenSwitch(context);
  if (!chosen) return plainBuilder(context);
  const { arch, 'pbuilder-options': pbuilderOptions, 'pbuilder-autoconf': autoconf } = options;
  const fromBranch = options.dist === 'DEP14' ? await dep14Dist(context) : undefined;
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
