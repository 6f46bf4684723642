import type { ListedCommit } from '../events.ts';
import type { DchOptions } from '../options.ts';
import { compilePattern } from '../python/pattern.ts';
import { BugReader } from './bugs.ts';
import { groupBugs, takeBugs, takeCommands, takeThanks } from './tags.ts';
import { lengthOf, oneLine, splitLines } from './text.ts';

type FormatOptions = Pick<
  DchOptions,
  'full' | 'id-length' | 'ignore-regex' | 'meta' | 'meta-closes' | 'meta-closes-bugnum'
>;

/** A list of bugs that would take a line to this length gets a line of its own. */
const crowdedLength = 76;

/** Ends the subject with a full stop if a new sentence follows it. */
export function punctuate(lines: readonly string[]): string[] {
  const [first, second, ...rest] = lines;
  if (first === undefined || second === undefined) return [...lines];
  const flows = /[^\p{L}\p{N}\s]$/u.test(first) || /^[^\p{L}\p{N}\s]|^\p{Lowercase}/u.test(second);
  return [flows ? first : `${first}.`, second, ...rest];
}

/** Turns commit messages into the lines of changelog entries. */
export class Formatter {
  readonly bugs: BugReader;
  private readonly ignored: RegExp | undefined;

  constructor(private readonly options: FormatOptions) {
    const ignored = options['ignore-regex'];
    this.bugs = new BugReader(options['meta-closes'], options['meta-closes-bugnum']);
    this.ignored = ignored ? compilePattern(ignored, '--ignore-regex', 'y') : undefined;
  }

  withoutIgnored(lines: readonly string[]): string[] {
    return lines.filter((line) => !this.ignored || line.search(this.ignored) < 0);
  }

  /** No lines for a commit that asks to be ignored. */
  format({ id, subject, body }: Pick<ListedCommit, 'id' | 'subject' | 'body'>): string[] {
    const { full, meta, 'id-length': idLength } = this.options;
    const first = (idLength ? `[${id.slice(0, idLength)}] ` : '') + oneLine(subject);
    // Every tag has a colon, and most messages have none.
    if (!full && !body.includes(':')) return [first];
    const [commands, message] = takeCommands(splitLines(body));
    if (commands.includes('ignore')) return [];
    const [bugs, withThanks] = meta ? takeBugs(message, this.bugs) : [[], message];
    const [thanks, text] = meta ? takeThanks(withThanks) : [[], withThanks];
    const whole = commands.includes('full') || (full && !commands.includes('short'));
    const lines = [
      first,
      ...(whole ? this.withoutIgnored(text).filter((line) => line.trim()) : []),
      ...new Set(thanks.map((who) => `Thanks to ${who}`)),
    ];
    for (const [tag, numbers] of groupBugs(bugs, bugs.length > 0 ? this.bugs.mentioned(lines.join('\n')) : [])) {
      const list = `(${tag}: ${numbers.join(', ')})`;
      const last = lines.pop() ?? '';
      lines.push(...(lengthOf(last + list) < crowdedLength ? [`${last} ${list}`] : [last, list]));
    }
    return punctuate(lines);
  }
}
