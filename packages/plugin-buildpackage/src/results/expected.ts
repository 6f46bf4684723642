import { join } from 'node:path';
import { withoutEpoch } from '@gbp-ts/core/version';
import type { BuildContext } from '../options/build.ts';
import type { SourcePackage } from '../source.ts';

async function architectureOf(context: BuildContext): Promise<string> {
  const { options, args, env } = context;
  const words = [...options.builder.split(/\s+/), ...args];
  if (words.includes('-S') || words.includes('--build=source')) return 'source';
  if (words.includes('-A') || words.includes('--build=all')) return 'all';
  return options.arch || env.ARCH || (await context.run('dpkg', ['--print-architecture'])).text;
}

/** The usual name of the `.changes` file, for a hook that runs after a builder that wrote none. */
export async function expectedChangesFile(
  context: BuildContext,
  source: SourcePackage,
  output: string,
): Promise<string> {
  return join(output, `${source.name}_${withoutEpoch(source.version)}_${await architectureOf(context)}.changes`);
}
