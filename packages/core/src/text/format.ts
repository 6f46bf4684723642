import { GbpError } from '../errors.ts';

/** Fills `%(name)s` and `%%`, as gbp's tag and message formats spell them. */
export function formatTemplate(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(/%%|%\(([^()]*)\)(s?)/g, (whole, name: string | undefined, conversion: string) => {
    if (name === undefined) return '%';
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value !== undefined && conversion) return value;
    const known = Object.keys(values).map((key) => `%(${key})s`);
    throw new GbpError('bad-format', `Cannot fill '${whole}' in '${template}'`, `Use ${known.join(', ')}.`);
  });
}

/** The first few names, for a message. */
export function listSome(names: readonly (string | Buffer)[], most = 10): string {
  const shown = names.slice(0, most).map(String).join(', ');
  return names.length > most ? `${shown} and ${String(names.length - most)} more` : shown;
}

/** Lines whose cells stand below each other. */
export function formatColumns(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  const padded = rows.map((row) => row.map((cell, index) => cell.padEnd(widths[index] ?? 0)));
  return padded.map((row) => indent + row.join('  ').trimEnd());
}
