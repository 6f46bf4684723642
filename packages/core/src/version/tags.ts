import { formatTemplate } from '../text/format.ts';

/** `%(version%A%B)s` puts B in the place of each A. A `%` in B is written `\%`. */
const substitution = /%\(version%([^%])%((?:[^%)\\]|\\%?)*)\)s/;

interface TagFormat {
  readonly template: string;
  readonly replace?: readonly [string, string];
}

function parseFormat(format: string): TagFormat {
  const [, from, to] = substitution.exec(format) ?? [];
  if (from === undefined || to === undefined) return { template: format };
  return { template: format.replace(substitution, '%(version)s'), replace: [from, to.replaceAll('\\%', '%')] };
}

/** DEP-14's spelling for what git forbids in a ref. */
function mangle(version: string): string {
  return version
    .replaceAll('~', '_')
    .replaceAll(':', '%')
    .replace(/\.(?=\.|$|lock$)/g, '.#');
}

function fill(format: string, version: string, spell: (text: string) => string): string {
  const { template, replace } = parseFormat(format);
  const spelt = spell(replace ? version.split(replace[0]).join(replace[1]) : version);
  return formatTemplate(template, { version: spelt, hversion: spelt.replaceAll('.', '-') });
}

export function versionToTag(format: string, version: string): string {
  return fill(format, version, mangle);
}

/** Fills the fields of a tag format in a text that is no ref, such as a path. */
export function fillVersion(format: string, version: string): string {
  return fill(format, version, String);
}

/** What stands between the first two literals. Every field spells the same version, so all have one length. */
function firstField([start = '', ...literals]: readonly string[], tag: string): string | undefined {
  const length = (tag.length - start.length - literals.join('').length) / literals.length;
  if (!Number.isInteger(length) || length <= 0 || !tag.startsWith(start)) return undefined;
  let at = start.length;
  for (const literal of literals) {
    if (!/^[\w%+#.-]+$/.test(tag.slice(at, at + length)) || !tag.startsWith(literal, at + length)) return undefined;
    at += length + literal.length;
  }
  return tag.slice(start.length, start.length + length);
}

/** The version that `tag` names, or nothing if the tag is not of this format. */
export function tagToVersion(format: string, tag: string): string | undefined {
  const { template, replace } = parseFormat(format);
  const literals = formatTemplate(template, { version: '\0', hversion: '\0' }).split('\0');
  let version = firstField(literals, tag);
  if (version === undefined) return undefined;
  if (/%\(h?version\)s/.exec(template)?.[0] === '%(hversion)s') version = version.replaceAll('-', '.');
  if (replace?.[1]) version = version.split(replace[1]).join(replace[0]);
  return version.replaceAll('_', '~').replaceAll('%', ':').replaceAll('#', '');
}

/** A pattern that matches every tag of this format. */
export function tagGlob(format: string): string {
  return formatTemplate(parseFormat(format).template, { version: '*', hversion: '*' });
}
