import { usageError, type Context } from '@gbp-ts/core';

export function optionalModule(context: Context<unknown>): string | undefined {
  if (context.args.length <= 1) return context.args[0];
  throw usageError(context.command, `'gbp ${context.command}' takes one module, but got '${context.args.join(' ')}'`);
}

export function requiredModule(context: Context<unknown>, otherwise = ''): string {
  const name = optionalModule(context);
  if (!name) throw usageError(context.command, `'gbp ${context.command}' needs the name of a module${otherwise}`);
  return name;
}

export function requireReleaseName(context: Context<unknown>, name: string | undefined): string {
  if (!name?.trim()) throw usageError(context.command, 'A release needs a name: pass --name');
  if (/\p{Cc}/u.test(name)) throw usageError(context.command, "A release's name must be one line of text");
  return name.trim();
}
