export interface Person {
  readonly name: string;
  /** Empty where the patch gives none. */
  readonly email: string;
}

/** Git drops these characters from the ends of a name or address, and angle brackets from within. */
function tidy(text: string): string {
  const kept = (character: string): boolean => character > ' ' && !'.,:;<>"\\\''.includes(character);
  const characters = text.split('');
  return text.slice(characters.findIndex(kept), characters.findLastIndex(kept) + 1).replace(/[<>\n\0]/g, '');
}

/** The first person in a field: `Name <address>`, `address (Name)`, or only one of the two. */
export function parsePerson(field: string): Person | undefined {
  const text = field.slice(0, 1000).replace(/\s+/g, ' ');
  const match = /<([^<>]*)>/.exec(text) ?? /([^\s<>(),]+@[^\s<>(),]+)/.exec(text);
  const before = text.slice(0, match?.index).trim();
  const comment = match && /^ ?\((.*)\)/.exec(text.slice(match.index + match[0].length))?.[1];
  const unquoted = (before || (comment ?? '')).replace(/^"(.*)"$/, (_, inner: string) =>
    inner.replace(/\\(["\\])/g, '$1'),
  );
  const email = tidy(match?.[1] ?? '');
  const name = tidy(unquoted) || email;
  return name ? { name, email } : undefined;
}
