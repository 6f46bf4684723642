import type { XmlElement } from '@rgrove/parse-xml';
import { descendantsOf } from '../xml.ts';

/** Whether one line of one file ran. */
export interface LineHit {
  readonly file: string;
  readonly line: number;
  readonly ran: boolean;
}

export interface FileCoverage {
  readonly file: string;
  readonly covered: number;
  readonly lines: number;
}

export function readCobertura(root: XmlElement): LineHit[] {
  return descendantsOf(root, 'class').flatMap((element) => {
    const file = element.attributes.filename ?? element.attributes.name ?? '';
    return descendantsOf(element, 'line').map(({ attributes: { number, hits } }) => ({
      file,
      line: Number(number),
      ran: Number(hits) > 0,
    }));
  });
}

export function readLcov(text: string): LineHit[] {
  let file: string | undefined;
  return text.split('\n').flatMap((raw) => {
    const row = raw.trim();
    if (row.startsWith('SF:')) file = row.slice('SF:'.length);
    const [, line, hits] = /^DA:(\d+),([^,]+)/.exec(row) ?? [];
    return file === undefined || line === undefined ? [] : { file, line: Number(line), ran: Number(hits) > 0 };
  });
}

/** A line counts once however many reports name it, and is covered if any run reached it. */
export function summarizeCoverage(hits: readonly LineHit[]): FileCoverage[] {
  const files = new Map<string, Map<number, boolean>>();
  for (const { file, line, ran } of hits) {
    const lines = files.get(file) ?? new Map<number, boolean>();
    files.set(file, lines.set(line, ran || lines.get(line) === true));
  }
  return [...files]
    .map(([file, lines]) => ({ file, covered: [...lines.values()].filter(Boolean).length, lines: lines.size }))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}
