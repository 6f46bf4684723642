import { GbpError } from '@gbp-ts/core';
import { requireAtMost } from '../arguments.ts';
import type { CreateContext } from '../options.ts';
import { create } from './create.ts';
import { remoteConfigNames } from './settings.ts';

function list({ config, log }: CreateContext): void {
  const names = remoteConfigNames(config);
  log.info(names.length > 0 ? 'These remote configurations exist:' : 'gbp.conf has no [remote-config NAME] section');
  for (const name of names) log.print(`    ${name}`);
}

export async function run(context: CreateContext): Promise<void> {
  requireAtMost(1, context);
  const [action = 'create'] = context.args;
  if (action === 'list') list(context);
  else if (action === 'create') await create(context);
  else
    throw new GbpError(
      'bad-remote-action',
      `'${action}' is not an action of gbp create-remote-repo`,
      'Give create or list.',
    );
}
