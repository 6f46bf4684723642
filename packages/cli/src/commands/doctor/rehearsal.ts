import type { Context, Logger, OptionValues } from '@gbp-ts/core';
import { ok, problemsOf, warning, type Finding } from './findings.ts';

const drop = (): void => undefined;

/** Runs a built-in command for what it makes. Its rehearsal has told what it says. */
export async function quietly(context: Context<unknown>, name: string, options: OptionValues): Promise<void> {
  await context.runCommand(name, {
    options,
    log: { print: drop, info: drop, warn: drop },
    plugins: false,
    aside: true,
  });
}

/**
 * Runs a built-in command dry, and returns what it said. The command knows best what would stop it, so the doctor's
 * verdict cannot drift from the real one. Teams' plugins stay out of it: their listeners might not respect a dry run.
 */
export async function rehearse(
  context: Context<unknown>,
  [name = '', ...args]: readonly string[],
  values: OptionValues = {},
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const log: Partial<Logger> = {
    print: drop,
    info: (message) => findings.push(ok(message)),
    warn: (message) => findings.push(warning(message)),
  };
  const options = { ...values, 'dry-run': true };
  try {
    await context.runCommand(name, { options, args, log, plugins: false, check: false });
  } catch (error) {
    findings.push(...problemsOf(error));
  }
  return findings;
}
