interface Block {
  /** The name in its `[ Name ]` line. Lines above the first such line have none. */
  name: string | undefined;
  readonly lines: string[];
  /** The blank lines that end it, above which bullets are added. */
  readonly gap: string[];
}

interface Attribution {
  /** Whether a second author brings `[ Name ]` lines into an entry that has none. */
  readonly multimaint: boolean;
  /** Whether an author's changes join their earlier ones. */
  readonly merge: boolean;
}

const nameLine = (name: string): string => `  [ ${name} ]`;

export function bullet(lines: readonly string[]): string[] {
  return lines.length === 0 ? ['  * '] : lines.map((line, index) => (index === 0 ? '  * ' : '    ') + line);
}

/** The body of a changelog entry, to which bullets are added under their authors' names as debchange adds them. */
export class Changes {
  private readonly lead: Block = { name: undefined, lines: [], gap: [] };
  private readonly blocks: Block[] = [this.lead];
  /** Where each name's further changes go: the end of its first run of blocks. */
  private readonly homes = new Map<string, Block>();

  /** @param owner Whose the changes are while no line says so. */
  constructor(
    lines: readonly string[],
    private readonly owner: string,
    private readonly attribution: Attribution,
  ) {
    for (const line of lines) {
      const name = /^ {1,3}\[ (.*) \]$/.exec(line.trimEnd())?.[1]?.trim();
      if (name) this.open(name, line);
      else if (line.trim()) for (const kept of [...this.last.gap.splice(0), line]) this.last.lines.push(kept);
      else this.last.gap.push(line);
    }
  }

  /** Names the owner above their changes, when somebody else comes to work on the entry. */
  meet(name: string): void {
    if (this.last.name !== undefined || name === this.owner || !this.attribution.multimaint) return;
    if (isEmpty(this.lead)) return;
    this.lead.name = this.owner;
    this.lead.lines.unshift(nameLine(this.owner));
    this.homes.set(this.owner, this.lead);
  }

  add(lines: readonly string[], author: string): void {
    this.meet(author);
    const unnamed = this.last.name === undefined && (author === this.owner || !this.attribution.multimaint);
    if (unnamed) append(this.last, lines);
    else this.addUnder(author, lines, this.attribution.merge);
  }

  addUnder(name: string, lines: readonly string[], merge = true): void {
    const known = merge ? this.homes.get(name) : this.last;
    if (known?.name === name) {
      append(known, lines);
      return;
    }
    if (!isEmpty(this.last)) this.last.gap.push('');
    append(this.open(name, nameLine(name)), lines);
  }

  lines(): string[] {
    return this.blocks.flatMap(({ lines, gap }) => lines.concat(gap));
  }

  private get last(): Block {
    return this.blocks.at(-1) ?? this.lead;
  }

  private open(name: string, line: string): Block {
    const block = { name, lines: [line], gap: [] };
    if ((this.homes.get(name) ?? this.last) === this.last) this.homes.set(name, block);
    this.blocks.push(block);
    return block;
  }
}

const isEmpty = ({ lines, gap }: Block): boolean => lines.length + gap.length === 0;

function append({ lines }: Block, entry: readonly string[]): void {
  for (const line of bullet(entry)) lines.push(line);
}
