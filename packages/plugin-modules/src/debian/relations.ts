import { GbpError } from '@gbp-ts/core';
import type { Paragraph } from '@gbp-ts/core/control';
import { compareVersions, tryParseVersion } from '@gbp-ts/core/version';
import type { Architectures } from './architecture.ts';

/** What a package is built for. */
export interface Target {
  readonly architecture: string;
  readonly profiles: readonly string[];
  readonly architectures: Architectures;
}

export interface Relation {
  readonly name: string;
  /** What follows a colon: `any`, `native` or an architecture. */
  readonly qualifier: string | undefined;
  readonly operator: string | undefined;
  readonly version: string | undefined;
}

const shape =
  /^([a-z\d][a-z\d+.-]*)(?::([a-z\d][a-z\d-]*))? ?(?:\( ?(<<|<=|=|>=|>>|<|>) ?([^\s)<=>][^\s)]*) ?\) ?)?(?:\[([^\]]+)\] ?)?((?:<[^<>]+> ?)*)$/i;

const wordsOf = (text: string): string[] => text.split(/\s+/).filter(Boolean);

/** Reads `<a !b> <c>`: one of the lists must hold in all its terms. */
export function suitsProfiles(formula: string, { profiles }: Target): boolean {
  const lists = [...formula.matchAll(/<([^<>]*)>/g)].map(([, terms = '']) => wordsOf(terms));
  const holds = (term: string): boolean => profiles.includes(term.replace(/^!/, '')) !== term.startsWith('!');
  return lists.length === 0 || lists.some((terms) => terms.every(holds));
}

/** Reads `amd64 linux-any`, or `!i386 !hurd-any`. The first word that covers the architecture decides. */
export function suitsArchitecture(list: string, { architecture, architectures }: Target): boolean {
  const words = wordsOf(list.toLowerCase());
  const decisive = words.find((word) => architectures.covers(word.replace(/^!/, ''), architecture));
  return decisive ? !decisive.startsWith('!') : words.some((word) => word.startsWith('!'));
}

function badRelation({ place }: Paragraph, field: string, text: string): GbpError {
  return new GbpError(
    'bad-control-file',
    `${place}: ${field} has '${text}', which dpkg cannot read`,
    "Mend that entry. 'man deb-src-control' describes the format.",
  );
}

/**
 * A field's entries that apply to the target, each as its alternatives.
 * @param fill For a field of a binary package: fills in substitution variables. An entry with others is left out.
 */
export function readRelations(
  paragraph: Paragraph,
  field: string,
  target: Target,
  fill?: (text: string) => string,
): Relation[][] {
  const read = (written: string): Relation[] => {
    const text = (fill?.(written) ?? written).trim();
    const [, name, qualifier, operator, version, list, formula = ''] = shape.exec(text) ?? [];
    if (!name && !fill) throw badRelation(paragraph, field, text);
    if (!name || (list && !suitsArchitecture(list, target)) || !suitsProfiles(formula, target)) return [];
    const isKnown = version === undefined || tryParseVersion(version) !== undefined;
    if (!isKnown && !fill) throw badRelation(paragraph, field, text);
    return [{ name, qualifier, operator: isKnown ? operator : undefined, version: isKnown ? version : undefined }];
  };
  const entries = paragraph.list(field).map((entry) => entry.replace(/\|$/, '').split('|').flatMap(read));
  return entries.filter((alternatives) => alternatives.length > 0);
}

/** @param version Nothing for a `Provides` without one, which meets no relation that has one. */
export function meets({ operator, version: wanted }: Relation, version: string | undefined): boolean {
  if (operator === undefined || wanted === undefined) return true;
  if (version === undefined) return false;
  const order = compareVersions(version, wanted);
  if (order === 0) return operator !== '<<' && operator !== '>>';
  return operator.startsWith(order < 0 ? '<' : '>');
}
