import { proseLines } from './notices.ts';

export interface Licence {
  /** As debian/copyright abbreviates it. */
  readonly name: string;
  /** Its paragraphs. Nothing if neither the script nor every Debian system has the text. */
  readonly text: readonly string[] | undefined;
}

const onEverySystem = /^(Apache-2\.0|Artistic|CC0-1\.0|GPL-[123]|LGPL-(2|2\.1|3)|MPL-(1\.1|2\.0))(?=\+?$)/;

/** Licences that are short enough to stand in the script, by their first and last words. */
const quoted: readonly (readonly [name: string, first: RegExp, last: RegExp])[] = [
  ['Expat', /Permission is hereby granted, free of charge/, /DEALINGS IN THE SOFTWARE\.?/i],
  [
    'ISC',
    /Permission to use, copy, modify, and(\/or)? distribute this software for any purpose with or/,
    /PERFORMANCE OF THIS SOFTWARE\.?/i,
  ],
  ['BSD', /Redistribution and use in source and binary forms/, /POSSIBILITY OF SUCH DAMAGES?\.?/i],
  ['Unlicense', /This is free and unencumbered software/, /DEALINGS IN THE SOFTWARE\.?/],
];

const named: readonly (readonly [words: RegExp, ...names: string[]])[] = [
  [/same (terms|licen[cs]e) as (the )?Perl/i, 'Artistic', 'GPL-1+'],
  [/Apache Licen[cs]e,? (Version |v)?2|Licen[cs]e: Apache[ -]2/i, 'Apache-2.0'],
  [/Mozilla Public Licen[cs]e,? (Version |v\. ?)2/i, 'MPL-2.0'],
  [/\bCC0\b/, 'CC0-1.0'],
  [/\bMIT licen[cs]e|licen[cs]e_*\s*[:=] ['"]?MIT\b/i, 'Expat'],
  [/\b(2|two)-clause BSD|\bBSD[ -]2-clause/i, 'BSD-2-clause'],
  [/\b(3|three)-clause BSD|\bBSD[ -]3-clause/i, 'BSD-3-clause'],
  [/Artistic Licen[cs]e,? \(?(version |v)?2/i, 'Artistic-2.0'],
  [/under the (terms of the )?Artistic Licen[cs]e/i, 'Artistic'],
  [/\b(is|placed|released) in(to)? the public domain/i, 'public-domain'],
];

function fromSpdx(identifier: string): string {
  const [, gnu, minor, later] = /^([AL]?GPL-\d)(?:\.0|(\.1))(?:-only|(-or-later|\+))?$/.exec(identifier) ?? [];
  if (gnu) return `${gnu}${minor ?? ''}${later ? '+' : ''}`;
  return identifier === 'MIT' ? 'Expat' : identifier.replace(/-Clause$/, '-clause');
}

const gnuName = String.raw`GNU (?<kind>Lesser |Library |Affero )?General Public Licen[cs]e`;
const gnuNumber = String.raw`(?<number>[123](?:\.1)?)(?:\.0)?\b`;
const orLater = String.raw`(?<later>\+|,? or (?:any )?(?:later|newer|above|higher))?`;
const gnuForms = [
  new RegExp(String.raw`version ${gnuNumber}(?: \(only\))?${orLater} of the ${gnuName}`, 'i'),
  new RegExp(String.raw`${gnuName}.{0,200}?\b(?:version |v\.? ?)${gnuNumber}(?<later>.{0,120}?(?:later|newer))?`, 'i'),
  new RegExp(String.raw`\b(?<kind>[AL])?GPL(?:,? [Vv]ersion |[ -]?v?)${gnuNumber}${orLater}`),
];

function gnuLicence(prose: string): string | undefined {
  const { kind = '', number, later } = gnuForms.map((form) => form.exec(prose)).find(Boolean)?.groups ?? {};
  return number && `${kind.charAt(0).toUpperCase()}GPL-${number}${later ? '+' : ''}`;
}

function quotedLicence(prose: string): Licence | undefined {
  for (const [name, first, last] of quoted) {
    const rest = prose.slice(first.exec(prose)?.index ?? prose.length).slice(0, 3000);
    const end = last.exec(rest);
    if (!end) continue;
    const text = rest.slice(0, end.index + end[0].length);
    const clauses = 2 + Number(/endorse or promote/.test(text)) + Number(/advertising materials/.test(text));
    return { name: name === 'BSD' ? `BSD-${clauses}-clause` : name, text: text.split('\n') };
  }
  return undefined;
}

function byName(name: string): Licence {
  const file = onEverySystem.exec(name)?.[0];
  const later = name.endsWith('+') ? ' You may also use any later version of it.' : '';
  const text = `On Debian systems, the text of this license is in /usr/share/common-licenses/${String(file)}.${later}`;
  return { name, text: file ? [text] : undefined };
}

/** The licences among which the script lets its user choose; none if it names none that we know. */
export function findLicences(script: string): Licence[] {
  // One line for each paragraph.
  const prose = proseLines(script)
    .map((line) => line.trim())
    .join('\n')
    .replace(/\n+/g, (ends) => (ends === '\n' ? ' ' : '\n'))
    .replace(/[ \t]+/g, ' ');
  const inFull = quotedLicence(prose);
  const spdx = /SPDX-License-Identifier: ([\w.+-]+(?: OR [\w.+-]+)*)[ */]*\r?$/m
    .exec(script)?.[1]
    ?.split(' OR ')
    .map(fromSpdx);
  if (spdx) return spdx.map((name) => (name === inFull?.name ? inFull : byName(name)));
  const gnu = gnuLicence(prose);
  const others = named.find(([words]) => words.test(prose))?.slice(1) as string[] | undefined;
  const found = [gnu && [byName(gnu)], inFull ? [inFull] : others?.map(byName)].filter(
    (each) => typeof each === 'object',
  );
  // Whether two licences both apply, or either, is for a person to read.
  return found.length === 1 ? found.flat() : [];
}
