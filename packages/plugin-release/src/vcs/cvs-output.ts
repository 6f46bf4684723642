import type { Change } from './types.ts';

/** Each file's revision number, from `cvs rls -R -e`. */
export function parseListing(text: string): Map<string, string> {
  const files = new Map<string, string>();
  let folder = '';
  for (const line of text.split('\n')) {
    const [, name, number] = /^\/([^/]+)\/([\d.]+)\//.exec(line) ?? [];
    if (name && number) files.set(`${folder}/${name}`, number);
    else if (line.endsWith(':')) folder = line.slice(0, -1);
  }
  return files;
}

/** The tags and branches in the output of `cvs rlog -h`. */
export function parseTagNames(text: string): string[] {
  return [...new Set([...text.matchAll(/^\t([A-Za-z][\w-]*): [\d.]+$/gm)].map(([, name = '']) => name))];
}

/** One file's part in a commit. */
export interface FileChange extends Change {
  /** As `parseListing` names it. */
  readonly path: string;
  readonly number: string;
  readonly removes: boolean;
}

/** Reads `cvs rlog -N`, run in UTC. */
export function parseLog(text: string): FileChange[] {
  return text.split(/^={77}$/m).flatMap((file) => {
    const [header = '', ...revisions] = file.split(/^-{28}\n(?=revision \d)/m);
    const path = (/^RCS file: (.*),v$/m.exec(header)?.[1] ?? '').replace(/\/Attic(\/[^/]*)$/, '$1');
    return revisions.map((revision) => {
      const [first = '', details = '', ...message] = revision.split('\n');
      const field = (name: string): string | undefined => new RegExp(`\\b${name}: ([^;]*);`).exec(details)?.[1];
      const date = `${(field('date') ?? '').slice(0, 19).replaceAll('/', '-').replace(' ', 'T')}Z`;
      const author = field('author') ?? '';
      return {
        id: field('commitid') ?? `${author}@${date}`,
        author,
        date,
        subject: message.find((line) => !line.startsWith('branches:')) ?? '',
        path,
        number: /[\d.]+/.exec(first)?.[0] ?? '',
        removes: field('state') === 'dead',
      };
    });
  });
}

/** Whether a file's revision `number` is `tip` or leads to it. */
export function leadsTo(number: string, tip: string | undefined): boolean {
  if (tip === undefined) return false;
  const [ours, theirs] = [number.split('.').map(Number), tip.split('.').map(Number)];
  const last = ours.length - 1;
  if (ours.length === 2 && ours[0] !== theirs[0]) return Number(ours[0]) < Number(theirs[0]);
  return ours.every((part, at) => (at < last ? part === theirs[at] : part <= Number(theirs[at])));
}
