import { compilePattern } from '../python/pattern.ts';

/** A bug as a message names it: the tag `Closes` and the number `#123`. */
export interface Bug {
  readonly tag: string;
  readonly number: string;
}

/** The trackers whose addresses say which bug they show. Any other's numbers are not Debian's. */
const debianAddress =
  /<?https?:\/\/bugs\.debian\.org\/(?:cgi-bin\/bugreport\.cgi\?(?:\S{0,200}?[&;])?bug=)?(\d+)[^\s,]*/iy;
const launchpadAddress =
  /<?https?:\/\/(?:(?:bugs\.)?launchpad\.net\/(?:\S{0,200}?\/)?\+?bugs?|pad\.lv)\/(\d+)[^\s,]*/iy;
const separator = /[\s,;&/]*(?:and\s+)?/iy;

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | undefined {
  pattern.lastIndex = index;
  const match = pattern.exec(text);
  return match?.[0] ? match : undefined;
}

/** The same for each way of writing one bug. */
export function bugKey({ tag, number }: Bug): string {
  return `${tag} ${number.replace(/^(bug|issue)?\s*#?\s*/i, '')}`.toLowerCase();
}

/** Reads lists such as `Closes: #1, #2`, with the tags and numbers of `--meta-closes` and `--meta-closes-bugnum`. */
export class BugReader {
  private readonly tag: RegExp;
  private readonly anyTag: RegExp;
  private readonly number: RegExp;

  constructor(tags: string, numbers: string) {
    const { source, flags } = compilePattern(tags, '--meta-closes', 'i');
    this.tag = new RegExp(`(?<tag>${source}):\\s*`, `${flags}y`);
    this.anyTag = new RegExp(`(?<!\\w)${this.tag.source}`, `${flags}g`);
    this.number = compilePattern(numbers, '--meta-closes-bugnum', 'iy');
  }

  /** The bugs of the list that starts at `index`. Numbers in the text after the list are not bugs. */
  list(line: string, index = 0): Bug[] {
    return this.read(line, index).bugs;
  }

  /** The bugs of all lists in a text. */
  mentioned(text: string): Bug[] {
    if (!text.includes(':')) return [];
    let end = 0;
    return [...text.matchAll(this.anyTag)].flatMap(({ index }) => {
      if (index < end) return [];
      const list = this.read(text, index);
      end = list.end;
      return list.bugs;
    });
  }

  private read(line: string, start: number): { bugs: Bug[]; end: number } {
    const bugs: Bug[] = [];
    let tag: string | undefined;
    for (let end = start, gap = ''; ; gap = matchAt(separator, line, end)?.[0] ?? '') {
      const opening = matchAt(this.tag, line, end + gap.length);
      tag = opening?.groups?.tag ?? tag;
      const at = end + gap.length + (opening?.[0].length ?? 0);
      const found = tag === undefined ? undefined : this.bugAt(line, at, tag);
      if (!found || (!opening && isProse(bugs, gap, found.bug, line.slice(found.end, found.end + 3))))
        return { bugs, end };
      bugs.push(found.bug);
      end = found.end;
    }
  }

  private bugAt(line: string, index: number, tag: string): { bug: Bug; end: number } | undefined {
    const found = (bug: Bug, match: RegExpExecArray): { bug: Bug; end: number } => ({
      bug,
      end: index + match[0].length,
    });
    const plain = matchAt(this.number, line, index);
    // As with Python's findall, a pattern with a group yields that group.
    if (plain) return found({ tag, number: (plain.groups?.g1 ?? plain[0]).trim() }, plain);
    const [debian, launchpad] = [matchAt(debianAddress, line, index), matchAt(launchpadAddress, line, index)];
    if (debian) return found({ tag: /^lp$/i.test(tag) ? 'Closes' : tag, number: `#${debian[1] ?? ''}` }, debian);
    return launchpad && found({ tag: 'LP', number: `#${launchpad[1] ?? ''}` }, launchpad);
  }
}

/** Whether a bare number after the first bug starts a remark instead: `#1 2 times`, or `#1, 2.4 only`. */
function isProse(earlier: readonly Bug[], gap: string, { number }: Bug, following: string): boolean {
  if (!/^\d+$/.test(number)) return false;
  return /^([.-]?\w| (?!an)[a-z])/.test(following) || (!gap.trim() && earlier[0]?.number.includes('#') === true);
}
