import { GbpError, nearest } from '@gbp-ts/core';
import { applyPatch } from './actions/apply.ts';
import { dropQueue } from './actions/drop.ts';
import { exportQueue } from './actions/export.ts';
import { importQueue } from './actions/import.ts';
import { rebaseQueue } from './actions/rebase.ts';
import { switchQueue } from './actions/switch.ts';
import type { PqContext } from './options.ts';
import type { PqResult } from './result.ts';

const actions = new Map([
  ['import', importQueue],
  ['export', exportQueue],
  ['rebase', rebaseQueue],
  ['switch', switchQueue],
  ['drop', dropQueue],
  ['apply', applyPatch],
]);

export async function run(context: PqContext): Promise<PqResult> {
  const [name, ...operands] = context.args;
  const action = actions.get(name ?? '');
  if (!action) {
    const meant = name && nearest(name, actions.keys());
    throw new GbpError(
      'bad-pq-action',
      name === undefined ? 'No action given' : `'${name}' is not an action of gbp pq`,
      meant ? `Did you mean '${meant}'?` : `Give one of ${[...actions.keys()].join(', ')}.`,
    );
  }
  if (name === 'apply' && operands.length !== 1) {
    throw new GbpError('bad-pq-arguments', "'apply' takes one patch file", "Run 'gbp pq --help' to see the actions.");
  }
  if (name !== 'apply' && operands.length > 0) context.log.warn(`Ignoring the argument '${operands.join(' ')}'`);
  return action(context);
}
