import { basename, dirname, join } from 'node:path';
import { GbpError, lstatIfPresent } from '@gbp-ts/core';
import type { DscContext } from './options.ts';
import { importPackage } from './import-package.ts';
import type { SourcePackage } from './source-package.ts';

function requireFree(target: string): void {
  if (!lstatIfPresent(target)) return;
  throw new GbpError(
    'target-exists',
    `'${target}' already exists`,
    'To import into a repository that is there, change to it first. Else move it away, or name another place.',
  );
}

/** Builds the repository beside its place, so that it appears whole or not at all. */
export async function importIntoNew(context: DscContext, dsc: SourcePackage, target: string): Promise<void> {
  const { effects, options, env } = context;
  const directory = join(effects.temporaryDirectory(dirname(target)), basename(target));
  requireFree(target);
  context.log.info(`Making a new repository in '${target}'`);
  await context.start('git', ['init', '-q', directory], { stdin: 'ignore', stdout: 'ignore' }).done;
  const inside = await context.enter(directory);
  const identity = {
    'user.name': options['repo-user'] === 'DEBIAN' && env.DEBFULLNAME,
    'user.email': options['repo-email'] === 'DEBIAN' && env.DEBEMAIL,
  };
  for (const [key, value] of Object.entries(identity)) {
    if (value) await inside.repository.git(['config', '--', key, value]);
  }
  await importPackage(inside, dsc);
  inside.leave();
  requireFree(target);
  await effects.move(directory, target);
}
