const namedClasses: Readonly<Record<string, string>> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  blank: ' \\t',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: '\\s',
  upper: 'A-Z',
  xdigit: '0-9a-fA-F',
};

const literal = (character: string): string => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;

function translateBrackets(token: string): string {
  const negated = /^\[[!^]./s.test(token.slice(0, -1));
  const members = token
    .slice(negated ? 2 : 1, -1)
    .replace(
      /\[:([a-z]{5,6}):\]|(.)-(.)|\\?(.)/gsu,
      (_, name?: string, from?: string, to?: string, single?: string) => {
        if (name) return namedClasses[name] ?? '';
        if (!from || !to) return literal(single ?? '');
        return (from.codePointAt(0) ?? 0) <= (to.codePointAt(0) ?? 0) ? `${literal(from)}-${literal(to)}` : '';
      },
    );
  return `[${negated ? '^' : ''}${members}]`;
}

/**
 * Tests whether a text starts with a match of a glob in which `*` also matches slashes. The parts between the stars
 * are looked for one after the other, so no pattern makes it backtrack.
 */
export function globPrefixMatcher(glob: string, syntax: { brackets: boolean }): (text: string) => boolean {
  const tokens = syntax.brackets
    ? /\[[!^]?\]?(?:\[:[a-z]{5,6}:\]|[^\]]){0,255}\](?<![^[]\[[!^]?\])|\\?./gsu
    : /\\?./gsu;
  const sources = [''];
  for (const [token] of glob.matchAll(tokens)) {
    if (token === '*') sources.push('');
    else if (token === '?') sources.push(`${sources.pop() ?? ''}.`);
    else if (/^\[./s.test(token)) sources.push(`${sources.pop() ?? ''}${translateBrackets(token)}`);
    else sources.push(`${sources.pop() ?? ''}${literal(token.replace(/^\\(?=.)/s, ''))}`);
  }
  const parts = sources.map((source, index) => new RegExp(source, index === 0 ? 'suy' : 'sug'));
  return (text) => {
    let position = 0;
    return parts.every((part) => {
      part.lastIndex = position;
      const found = part.test(text);
      position = part.lastIndex;
      return found;
    });
  };
}
