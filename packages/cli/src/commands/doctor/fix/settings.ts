/** A gbp.conf with these lines added to `[DEFAULT]`. All else keeps its bytes. */
export function addDefaults(file: Buffer | undefined, lines: readonly string[]): Buffer {
  const text = file?.toString('latin1') ?? '';
  const end = text.includes('\r\n') ? '\r\n' : '\n';
  const header = /^(?:\xef\xbb\xbf)?[ \t]*\[DEFAULT\].*\r?\n/m.exec(text);
  const at = header ? header.index + header[0].length : text.length;
  // A key that is indented more than the one before it would continue that one's value.
  const indent = header ? (/^([ \t]*)[^\s#;]/m.exec(text.slice(at))?.[1] ?? '') : '';
  const opening = header || /\[DEFAULT\]$/.test(text) ? '' : `${text && end}[DEFAULT]${end}`;
  const added =
    (/[^\n]$/.test(text.slice(0, at)) ? end : '') + opening + lines.map((line) => indent + line + end).join('');
  return Buffer.concat([
    Buffer.from(text.slice(0, at), 'latin1'),
    Buffer.from(added),
    Buffer.from(text.slice(at), 'latin1'),
  ]);
}
