export interface ScriptLine {
  /** `text` is the inside of a here-document or of a Python string over several lines. */
  readonly kind: 'code' | 'comment' | 'text' | 'manual';
  readonly text: string;
}

const longestLine = 500;
const hereDocument = /(?<!<)<<[-~]?(?: ?(['"])([\w .-]+)\1| ?\\?([A-Z_][\w]*)|([a-z]\w*))/;

/** What ends the text that this line of code opens, if it opens one. */
function endOfText(code: string, hasLine: (text: string) => boolean): ((line: string) => boolean) | undefined {
  const quotes = ['"""', "'''"].find((mark) => code.split(mark).length % 2 === 0);
  if (quotes) return (line) => line.includes(quotes);
  const match = hereDocument.exec(code);
  const marker = match?.[2] ?? match?.[3] ?? match?.[4];
  // With no such line, it was a shift.
  return marker && hasLine(marker) ? (line): boolean => line.trim() === marker : undefined;
}

/** Tells code from what only looks like it. It knows no language in full, and need not. */
export function scriptLines(script: string): ScriptLine[] {
  const lines = script.split('\n').map((line) => line.slice(0, longestLine).trimEnd());
  const trimmed = new Set(lines.map((line) => line.trim()));
  let open: { kind: ScriptLine['kind']; endsAt: (line: string) => boolean } | undefined;
  return lines.map((text): ScriptLine => {
    if (open) {
      const { kind } = open;
      if (open.endsAt(text)) open = undefined;
      return { kind, text };
    }
    if (/^=(head\d|pod|begin|encoding|item|over)\b/.test(text)) {
      open = { kind: 'manual', endsAt: (line): boolean => /^=(cut|end)$/.test(line) };
      return { kind: 'manual', text };
    }
    if (/^\s*(#|\/\/|\/?\*(\s|\*|$)|--\s|;;)/.test(text)) return { kind: 'comment', text };
    const endsAt = endOfText(text, (marker) => trimmed.has(marker));
    if (endsAt) open = { kind: 'text', endsAt };
    return { kind: 'code', text };
  });
}
