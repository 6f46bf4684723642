/** What `Gbp:` and `Gbp-Pq:` lines in a commit message ask for. */
export interface Commands {
  ignore?: true;
  name?: string;
  topic?: string;
  /** The message's other lines. */
  readonly text: string;
  readonly warnings: readonly string[];
}

const commandLine = /^gbp(?:(-pq-topic):|(?:-pq)?:\s*([a-z-]+))\s*(.*)/i;

export function readCommands(message: string): Commands {
  const found: Omit<Commands, 'text' | 'warnings'> = {};
  const warnings: string[] = [];
  const kept = message.split(/\r?\n/).filter((line) => {
    const [isCommand, oldStyle, word = 'topic', rest = ''] = commandLine.exec(line) ?? [];
    if (!isCommand) return true;
    const [command, argument] = [word.toLowerCase(), rest.trim()];
    if (oldStyle) warnings.push(`'Gbp-Pq-Topic:' is deprecated; write 'Gbp-Pq: Topic ${argument}'`);
    if (command === 'ignore') found.ignore = true;
    else if ((command === 'name' || command === 'topic') && argument) found[command] = argument;
    else warnings.push(`'${line}' has no effect; the commands are Ignore, Name NAME and Topic TOPIC`);
    return !['ignore', 'name', 'topic'].includes(command);
  });
  return { ...found, text: kept.join('\n'), warnings };
}
