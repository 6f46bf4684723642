/** The way in which a file was saved, if Debian's tools cannot read it although `decodeText` can. */
export function encodingFault(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 200);
  if (start.slice(0, 4).includes('\0')) return 'UTF-16';
  if (start.startsWith('\xEF\xBB\xBF')) return 'a byte-order mark';
  return /^[^\n]*\r[^\r\n]/.test(start) ? 'lines that end in CR alone' : undefined;
}
