import type { Flags, RegisteredCommand } from '@gbp-ts/core/host';
import { Cli, Command, Option } from 'clipanion';

/** Parses canonical flags with a clipanion command that is generated from the declarations. */
export function bindFlags({ options }: RegisteredCommand, flags: readonly string[]): Flags {
  // Clipanion builds a state machine over the options that it is given, so it gets only those in use.
  const used = new Set(flags.map((flag) => flag.slice(2).split('=', 1).join('')));
  const declarations = Object.entries(options).filter(([name]) => used.has(name) || used.has(`no-${name}`));

  class Generated extends Command {
    constructor() {
      super();
      for (const [name, { type }] of declarations) {
        Reflect.set(this, `--${name}`, type === 'boolean' ? Option.Boolean(`--${name}`) : Option.Array(`--${name}`));
      }
    }

    execute(): Promise<void> {
      return Promise.reject(new TypeError('The host runs commands; this one only parses'));
    }
  }

  const parsed = Cli.from([Generated], { enableColors: false }).process([...flags]);
  return new Map(
    declarations.map(([name]) => {
      const value = Reflect.get(parsed, `--${name}`) as boolean | string[] | undefined;
      return [name, typeof value === 'boolean' ? [String(value)] : (value ?? [])];
    }),
  );
}
