// A manifest lists, one to a line, the names that go into the base archive. Here a name has a character for each byte.

// pristine-tar reads `\v` as 0x11, and the archive that a delta was made against had that name.
const escapes: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\x11',
  '\\': '\\',
};

export function parseManifest(content: Buffer): string[] {
  const unescape = (_: string, code: string): string => escapes[code] ?? String.fromCharCode(parseInt(code, 8));
  const lines = content.toString('latin1').split('\n');
  return lines.filter(Boolean).map((line) => line.replace(/\\([abfnrtv\\]|[0-7]{3})/g, unescape));
}

export function formatManifest(names: readonly string[]): Buffer {
  const escape = (byte: string): string =>
    `\\${byte === '\\' ? byte : byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return Buffer.from(names.map((name) => `${name.replace(/[^ -~]|\\/g, escape)}\n`).join(''));
}

export function firstComponent(name: string): string {
  const slash = name.indexOf('/');
  return slash < 0 ? name : name.slice(0, slash);
}

/** The directory that holds all the names, and that stands for the root of the tree; `''` if there is none. */
export function topDirectory(names: readonly string[]): string {
  const top = firstComponent(names[0] ?? '');
  return names.every((name) => firstComponent(name) === top) ? top : '';
}

/** Where in the tree a name lies. */
export function pathInTree(name: string, top: string): string {
  const parts = name.slice(top.length).split('/');
  return parts.filter((part) => part !== '' && part !== '.').join('/');
}
