import { resolve } from 'node:path';
import { isSafeMode } from '@gbp-ts/core';
import { isUrl } from '@gbp-ts/core/download';
import type { ScriptContext } from './options.ts';

/** Both commands wrap a script alike, so `import-orig` also reads the section of `get-orig-source`. */
export function scriptSetting(
  context: ScriptContext,
  option: 'script-url' | 'version-regex' | 'version-command',
): string {
  const setting = context.origin(option) === 'default' ? context.config.get('get-orig-source', option) : undefined;
  const isDistrusted = option === 'version-command' && setting?.tracked && isSafeMode(context.env);
  return setting && !isDistrusted ? setting.value : context.options[option];
}

/** The top of the package, which need not be a repository yet. */
export const packageRoot = (context: ScriptContext): string =>
  context.inRepository ? context.repository.root : context.cwd;

/** Where the script comes from, if anything says so. */
export function findAddress(context: ScriptContext): string | undefined {
  const address = context.args[0] ?? scriptSetting(context, 'script-url');
  if (!address || isUrl(address)) return address || undefined;
  return resolve(
    context.args[0] || context.origin('script-url') === 'command-line' ? context.cwd : packageRoot(context),
    address,
  );
}
