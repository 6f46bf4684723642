const token = /\s+|#.*|([rRuU]?)(?:'((?:[^'\\\n]|\\[^])*)'|"((?:[^"\\\n]|\\[^])*)")|[^]/g;
const escapes: Readonly<Record<string, string>> = { n: '\n', t: '\t', '\n': '', '\\': '\\', "'": "'", '"': '"' };

function unescape(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|[^])/g, (whole, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes[code] ?? whole),
  );
}

/** A Python list of string literals, or one bare value. Returns nothing for any other expression: none is evaluated. */
export function parseList(text: string): string[] | undefined {
  if (!text.startsWith('[')) return text ? [text] : [];
  const items: string[] = [];
  let item: string | undefined;
  let closed = false;
  for (const [piece, prefix, single, double] of text.slice(1).matchAll(token)) {
    if (/^[\s#]/.test(piece)) continue;
    if (closed) return undefined;
    const literal = single ?? double;
    if (literal !== undefined) {
      // Python joins adjacent literals.
      item = (item ?? '') + (prefix?.toLowerCase() === 'r' ? literal : unescape(literal));
    } else if (piece === ']' || (piece === ',' && item !== undefined)) {
      if (item !== undefined) items.push(item);
      item = undefined;
      closed = piece === ']';
    } else {
      return undefined;
    }
  }
  return closed ? items : undefined;
}
