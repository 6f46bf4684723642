import { basename } from 'node:path';
import { GbpError, nearest } from '@gbp-ts/core';
import { listStoredTarballs } from '@gbp-ts/core/pristine-tar';
import type { PristineTarResult } from '../results.ts';
import type { PristineContext } from './options.ts';
import { checkout, verify } from './stored.ts';

/** Its exit code is 1, as gbp's is here, and not the 2 of other usage errors. */
function usageError([action = '']: readonly string[]): GbpError {
  const needs: Record<string, string> = {
    commit: 'one tarball',
    checkout: 'the path of a tarball',
    list: 'no argument',
    verify: 'a tarball',
  };
  const actions = Object.keys(needs);
  const meant = nearest(action, actions);
  let problem = action ? `'${action}' is not an action${meant ? `; did you mean '${meant}'?` : ''}` : 'No action given';
  if (actions.includes(action)) problem = `'${action}' takes ${needs[action] ?? ''}`;
  return new GbpError(
    'pristine-tar-usage',
    problem,
    "Give 'commit TARBALL', 'checkout TARBALL', 'list' or 'verify TARBALL'.",
  );
}

export async function run(context: PristineContext): Promise<PristineTarResult> {
  const [action, ...paths] = context.args;
  const [first] = paths;
  if (action === 'commit' && first && paths.length === 1) return (await import('./commit.ts')).commit(context, first);
  if ((action === 'checkout' || action === 'verify') && first) {
    await { checkout, verify }[action](context, paths);
    return { tarballs: paths.map((path) => basename(path)) };
  }
  if (action !== 'list' || first) throw usageError(context.args);
  const tarballs = (await listStoredTarballs(context.repository)).map(({ name }) => name);
  for (const name of tarballs) context.log.print(name);
  return { tarballs };
}
