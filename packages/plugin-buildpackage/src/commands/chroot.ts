import { usageError } from '@gbp-ts/core';
import { chosenSwitch, chrootBuilder } from '../builders/choose.ts';
import { managePbuilder } from '../chroot/pbuilder.ts';
import { manageSbuild } from '../chroot/sbuild.ts';
import { chrootActions, type ChrootContext } from '../options/chroot.ts';

export async function run(context: ChrootContext): Promise<void> {
  const [first, ...args] = context.args;
  const action = chrootActions.find((name) => name === first);
  if (!action) {
    const message = first === undefined ? 'No action given' : `'${first}' is not an action of gbp chroot`;
    throw usageError('chroot', message, 'Give create, update or login.');
  }
  const chosen = await chrootBuilder(context, chosenSwitch(context) ?? 'pbuilder');
  // As with git-pbuilder, the variables override gbp.conf.
  const dist = (context.origin('dist') === 'command-line' ? undefined : context.env.DIST) || chosen.dist;
  const arch = (context.origin('arch') === 'command-line' ? undefined : context.env.ARCH) || chosen.arch;
  const manage = chosen.kind === 'sbuild' ? manageSbuild : managePbuilder;
  await manage(context, { ...chosen, dist, arch }, { action, args });
}
