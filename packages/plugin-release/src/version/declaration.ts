export type System = 'python' | 'meson' | 'cmake' | 'cargo' | 'npm' | 'autoconf' | 'perl';

/** A place at which the sources state their version. */
export interface Declaration {
  /** The build system that is certain to take its version from here, if there is one. */
  readonly system?: System | undefined;
  readonly file: string;
  readonly version: string;
  /** Where the version starts in the file, in bytes. */
  readonly offset: number;
  /** For a version whose numbers are set one by one, where each of them is. */
  readonly numbers?: readonly Declaration[];
}

/** A stretch of a file. */
export interface Passage {
  readonly file: string;
  readonly text: string;
  readonly offset: number;
}

/** The version that follows the first match of `before`. One that is computed, or a mere placeholder, is none. */
export function versionAfter(passage: Passage | undefined, before: RegExp, system?: System): Declaration[] {
  const match = passage && before.exec(passage.text);
  if (!match) return [];
  const start = match.index + match[0].length;
  const version = /^\d[\w.+~-]{0,100}(?=["'\]]\s*(?:$|[^\s+%.])|[\s,);]|$)/.exec(
    passage.text.slice(start, start + 400),
  )?.[0];
  if (!version || /^0(\.0)*$/.test(version)) return [];
  return [{ system, file: passage.file, version, offset: passage.offset + start }];
}

/** A version with each number in a variable of its own. `setting` matches up to a variable's value. */
export function versionOfNumbers(
  { file, text }: Passage,
  variables: readonly string[],
  setting: (variable: string) => RegExp,
  system?: System,
): Declaration[] {
  const numbers = variables.flatMap((variable) => {
    const match = setting(variable).exec(text);
    const offset = match ? match.index + match[0].length : text.length;
    const version = /^\d+(?=["\]\s)])/.exec(text.slice(offset, offset + 20))?.[0];
    return version ? { file, version, offset } : [];
  });
  const [first] = numbers;
  // A variable that is set twice may end with either value.
  const isCertain = variables.every((variable) => text.split(setting(variable)).length === 2);
  if (!first || numbers.length < variables.length || numbers.every(({ version }) => version === '0')) return [];
  return [
    {
      ...first,
      system: isCertain ? system : undefined,
      version: numbers.map(({ version }) => version).join('.'),
      numbers,
    },
  ];
}

/** The lines of a table in a TOML file, or of a section in an ini file. */
export function tableOf({ file, text }: Passage, name: string): Passage | undefined {
  const headers = [...text.matchAll(/^(?:\xef\xbb\xbf)?[ \t]*\[\[?([\w."' -]+)\]\]?[ \t]*(?:#.*)?\r?$/gm)];
  const index = headers.findIndex((header) => header[1]?.trim() === name);
  const offset = headers[index]?.index;
  return offset === undefined ? undefined : { file, offset, text: text.slice(offset, headers[index + 1]?.index) };
}

/** The arguments of the first call, with comments blanked out. `start` ends at its opening parenthesis. */
export function callOf({ file, text }: Passage, start: RegExp): Passage | undefined {
  const bare = text.replace(/'[^'\n]*'|"[^"\n]*"|#.*/g, (piece) =>
    piece.startsWith('#') ? ' '.repeat(piece.length) : piece,
  );
  const match = start.exec(bare);
  if (!match) return undefined;
  const offset = match.index + match[0].length;
  let depth = 1;
  for (const { 0: piece, index } of bare.slice(offset).matchAll(/'[^'\n]*'|"[^"\n]*"|[()]/g)) {
    depth += piece === '(' ? 1 : piece === ')' ? -1 : 0;
    if (depth === 0) return { file, offset, text: bare.slice(offset, offset + index + 1) };
  }
  return undefined;
}

/** Where the value of `version = "..."` starts in a table. */
export const tomlVersion = /^[ \t]*version[ \t]*=[ \t]*["']/m;

export function tomlString(table: Passage | undefined, key: string): string | undefined {
  return table && new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*["']([^"'\\n]+)`, 'm').exec(table.text)?.[1];
}

export function wholeFile(sources: { read(name: string): string }, file: string): Passage {
  return { file, text: sources.read(file), offset: 0 };
}
