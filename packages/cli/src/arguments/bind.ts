import type { Flags, RegisteredCommand } from '@gbp-ts/core/host';
// The parser alone: clipanion's command classes open the standard streams, which costs more than the parsing.
import { CliBuilder } from 'clipanion/lib/core.js';

/** Parses canonical flags with a clipanion command that is generated from the declarations. */
export function bindFlags({ options }: RegisteredCommand, flags: readonly string[]): Flags {
  const cli = new CliBuilder();
  const command = cli.command();
  // Clipanion builds a state machine over the options that it is given, so it gets only those in use.
  const used = new Set(flags.map((flag) => flag.slice(2).split('=', 1).join('')));
  for (const [name, { type }] of Object.entries(options)) {
    if (!used.has(name) && !used.has(`no-${name}`)) continue;
    command.addOption({ names: [`--${name}`], arity: type === 'boolean' ? 0 : 1 });
  }
  command.setContext({});

  const values = new Map<string, string[]>();
  for (const { name, value } of cli.compile().process([...flags]).options) {
    values.set(name.slice(2), [...(values.get(name.slice(2)) ?? []), String(value)]);
  }
  return values;
}
