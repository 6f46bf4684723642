import { requireDebianBranch } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { requireAtMost } from '../arguments.ts';
import { defaultRemote, localBranches, requireRemotes } from '../branches.ts';
import type { PushContext } from '../options.ts';
import type { PushResult } from '../results.ts';
import { selectRefs } from './select.ts';
import { send } from './send.ts';

export async function push(context: PushContext): Promise<PushResult> {
  const { repository, options, effects, log } = context;
  requireAtMost(1, context);
  const pushesBranch = options['debian-branch'] !== '';
  if (pushesBranch && !options['ignore-branch']) await requireDebianBranch(context);
  const current = await repository.currentBranch();
  const remote = context.args[0] ?? defaultRemote(await localBranches(repository), current);
  const refs = await selectRefs(context, pushesBranch ? current : undefined, remote);
  if (refs.length === 0) log.info('There is nothing to push');
  // An argument may also be an address.
  else if (context.args.length === 0) await requireRemotes(context, [remote]);
  const verb = effects.dryRun ? 'Would push' : 'Pushing';
  for (const { ref, id } of refs) log.info(`${verb} ${ref} at ${id.slice(0, 12)} to ${displayUrl(remote)}`);
  await send(context, remote, refs);
  return { remote, refs };
}
