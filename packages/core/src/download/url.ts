import { GbpError } from '../errors.ts';

/** Whether an argument is an address rather than a path. */
export function isUrl(text: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(text);
}

/** The address without its password, for messages and for files that get committed. */
export function displayUrl(url: string): string {
  return url.replace(/^([^/]*\/\/)[^/?#]*@/, '$1');
}

export function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new GbpError(
    'bad-url',
    `Cannot download '${displayUrl(text)}': it is not an http or https address`,
    'Check the address, or fetch the file yourself and pass its path.',
  );
}

/** Undoes the `%XX` escapes. The result has a character for each byte. */
export function unescapeBytes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** The last part of the path, without query or escapes. It is always safe as a name in a directory. */
export function fileNameOfUrl(url: string): string {
  // SourceForge puts /download after the name.
  const parts = parseUrl(url)
    .pathname.replace(/(\.\w+)\/download$/, '$1')
    .split('/');
  const name = Buffer.from(unescapeBytes(parts.findLast(Boolean) ?? ''), 'latin1')
    .toString()
    .replace(/[/\p{Cc}]/gu, '_');
  return /^\.*$/.test(name) ? 'download' : name;
}
