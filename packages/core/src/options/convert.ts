import { parseList } from '../config/list.ts';
import { expandPath } from '../files.ts';
import type { Environment } from '../process/types.ts';
import type { OptionDeclaration, OptionValue } from './types.ts';

/** Python's spellings of true and false, in any letter case. */
export function parseBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

export function defaultValue(option: OptionDeclaration): OptionValue {
  if (option.default !== undefined) return option.default;
  if (option.type === 'boolean') return false;
  if (option.type === 'tristate') return 'auto';
  return option.type === 'list' ? [] : undefined;
}

/** Returns nothing for text that is no value of this option. */
export function convert(option: OptionDeclaration, text: string, env: Environment): OptionValue {
  switch (option.type) {
    case 'string':
      return text;
    case 'path':
      return expandPath(text, env);
    case 'boolean':
      return parseBoolean(text);
    case 'integer':
      return /^[-+]?\d{1,15}$/.test(text) ? Number(text) : undefined;
    case 'list':
      return parseList(text);
    case 'choice':
      return option.choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    case 'tristate': {
      // These are git's words. Gbp takes any that it does not know for off.
      const value = /^(never|none|)$/i.test(text) ? false : /^always$/i.test(text) || parseBoolean(text);
      if (value !== undefined) return value ? 'on' : 'off';
      return text.toLowerCase() === 'auto' ? 'auto' : undefined;
    }
  }
}

export function allowedValues(option: OptionDeclaration): string {
  if (option.type === 'choice') return `one of ${option.choices.join(', ')}`;
  return {
    string: 'text',
    path: 'a path',
    boolean: 'True or False',
    integer: 'a whole number',
    list: "one value, or a list of quoted strings such as ['a', 'b']",
    tristate: 'on, off or auto',
  }[option.type];
}
