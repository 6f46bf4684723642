import type { Context, Logger } from '@gbp-ts/core';
import { openSession } from '@gbp-ts/core/host';
import { Host } from '../../plugins/host.ts';
import { unknownCommand } from '../../select.ts';
import { siteOf } from '../../site.ts';
import { ok, problemsOf, warning, type Finding } from './findings.ts';

/**
 * Runs a built-in command dry, and returns what it said. The command knows best what would stop it, so the doctor's
 * verdict cannot drift from the real one. Teams' plugins stay out of it: their listeners might not respect a dry run.
 */
export async function rehearse(
  context: Context<unknown>,
  [name = '', ...args]: readonly string[],
  values: Readonly<Record<string, string | boolean>> = {},
): Promise<Finding[]> {
  const { registry } = new Host();
  const command = registry.command(name);
  if (!command) throw unknownCommand(registry, name);
  const findings: Finding[] = [];
  const drop = (): void => undefined;
  const log: Logger = {
    ...context.log,
    print: drop,
    info: (message) => findings.push(ok(message)),
    warn: (message) => findings.push(warning(message)),
  };
  const flags = new Map(Object.entries({ ...values, 'dry-run': true }).map(([key, value]) => [key, [String(value)]]));
  const session = await openSession({ ...siteOf(context), registry, command, flags, args, log });
  try {
    await command.command.run(session.context);
  } catch (error) {
    findings.push(...problemsOf(error));
  } finally {
    session.close();
  }
  return findings;
}
