import { decodeText } from '@gbp-ts/core';

/** A package, its version, the date and time of its release, and the pages that show them. */
const entry = /^(\xef\xbb\xbf)?([^\s#]\S*)([ \t]+)(\S+)([ \t]+)\S+([ \t]+)\S+/;

/** Each package's version. Indented lines continue a list of pages. */
export function readVersions(bytes: Buffer): Map<string, string> {
  const matches = decodeText(bytes)
    .split('\n')
    .map((line) => entry.exec(line));
  return new Map(matches.flatMap((match) => (match?.[2] && match[4] ? [[match[2], match[4]]] : [])));
}

/** The file's readers take its times as local ones. */
function localTime(time: Date): string[] {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).split('T');
}

/** Sets a package's version and time, and leaves every other byte and the columns as they are. */
export function setVersion(bytes: Buffer, name: string, version: string, time: Date): Buffer {
  // Latin-1 maps bytes to characters one to one.
  const raw = (text: string): string => Buffer.from(text).toString('latin1');
  const [date = '', clock = ''] = localTime(time);
  const text = bytes.toString('latin1');
  const lines = text.split('\n').map((line) => ({ line, match: entry.exec(line) }));
  if (!lines.some(({ match }) => match?.[2] === raw(name))) {
    const end = text.includes('\r\n') ? '\r\n' : '\n';
    const added = `${text && !text.endsWith('\n') ? end : ''}${name}  ${version}  ${date} ${clock}${end}`;
    return Buffer.concat([bytes, Buffer.from(added)]);
  }
  const edited = lines.map(({ line, match }) => {
    if (match?.[2] !== raw(name)) return line;
    const [whole, mark = '', , first = '', old = '', second = '', third = ''] = match;
    const column = second.includes('\t')
      ? raw(version) + second
      : `${raw(version)} `.padEnd(old.length + second.length);
    return `${mark}${raw(name)}${first}${column}${date}${third}${clock}${line.slice(whole.length)}`;
  });
  return Buffer.from(edited.join('\n'), 'latin1');
}
