import { bugKey, type Bug, type BugReader } from './bugs.ts';

/** What the tags of one kind say, and the lines that are not such tags. */
type Sorted<Found> = [found: Found[], rest: string[]];

function takeTags<Found>(lines: readonly string[], read: (line: string) => readonly Found[]): Sorted<Found> {
  const [found, rest]: Sorted<Found> = [[], []];
  for (const line of lines) {
    const tags = line.includes(':') ? read(line) : [];
    if (tags.length === 0) rest.push(line);
    for (const tag of tags) found.push(tag);
  }
  return [found, rest];
}

function valueOf(tag: RegExp, line: string): string[] {
  const value = tag.exec(line)?.[1]?.trim();
  return value ? [value] : [];
}

/** The `Gbp-Dch:` commands, in lower case. */
export function takeCommands(lines: readonly string[]): Sorted<string> {
  return takeTags(lines, (line) => valueOf(/^(?:gbp|git)-dch:(.*)/, line.toLowerCase()));
}

export function takeThanks(lines: readonly string[]): Sorted<string> {
  return takeTags(lines, (line) => valueOf(/^thanks:(.*)/i, line));
}

export function takeBugs(lines: readonly string[], reader: BugReader): Sorted<Bug> {
  return takeTags(lines, (line) => reader.list(line));
}

/** The numbers under each tag. A bug is there once, and not at all if it is among the `known`. */
export function groupBugs(bugs: readonly Bug[], known: readonly Bug[] = []): Map<string, string[]> {
  const seen = new Set(known.map(bugKey));
  const groups = new Map<string, string[]>();
  for (const bug of bugs) {
    if (seen.has(bugKey(bug))) continue;
    seen.add(bugKey(bug));
    if (!groups.get(bug.tag)?.push(bug.number)) groups.set(bug.tag, [bug.number]);
  }
  return groups;
}
