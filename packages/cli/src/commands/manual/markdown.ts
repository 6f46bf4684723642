import type { RegisteredCommand } from '@gbp-ts/core/host';
import { describeOptions, usageLine, type OptionHelp } from '../../help.ts';

const text = (plain: string): string => plain.replace(/\s+/g, ' ').replace(/[\\`*_<[|~]/g, '\\$&');
const code = (plain: string): string => `\`${plain.replaceAll('|', '\\|')}\``;

function table(options: readonly OptionHelp[]): string[] {
  const rows = options.map(
    ({ flags, key, description }) => `| ${code(flags)} | ${key ? code(key) : ''} | ${text(description)} |`,
  );
  return rows.length > 0 ? [['| option | key in gbp.conf | meaning |', '| --- | --- | --- |', ...rows].join('\n')] : [];
}

/** The reference of all options. Those that every command has come once, at the top. */
export function optionReference(commands: readonly RegisteredCommand[]): string {
  const isCommon = ({ name }: OptionHelp): boolean => commands.every(({ options }) => name in options);
  const plain = commands.find(({ command }) => !command.flagPrefix);
  return [
    '# Options',
    'Generated from the declarations by `gbp man --markdown`. Every command takes these:',
    ...table(plain ? describeOptions(plain).filter(isCommon) : []),
    ...commands.flatMap((registered) => [
      `## gbp ${registered.name}`,
      `${text(registered.command.summary)}: \`${usageLine(registered)}\``,
      ...table(describeOptions(registered).filter((option) => !isCommon(option))),
    ]),
  ].join('\n\n');
}
