import type { OptionDeclarations, OptionValues } from '../options/types.ts';
import type { Command } from './types.ts';

/** Types `context.options` in `run` from the command's declarations. */
export function defineCommand<const Declarations extends OptionDeclarations>(
  command: Omit<Command<OptionValues<Declarations>>, 'options'> & { readonly options?: Declarations },
): Command {
  return command;
}
