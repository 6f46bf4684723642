/** Quotes a path for `git fast-import`, byte by byte. */
export function quoteGitPath(path: Buffer): string {
  const escaped = path
    .toString('latin1')
    .replace(/[^ !#-[\]-~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `"${escaped}"`;
}
