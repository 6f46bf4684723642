import { decodeText, GbpError, readIfPresent } from '@gbp-ts/core';
import { parse, safe } from 'ini';

/** Values by section and key. */
type RecordSections = Readonly<Record<string, Readonly<Record<string, string | undefined>> | undefined>>;

/** The library would not read these back as it writes them: a backslash, and a lone quote. */
const quoted = (text: string): string => (/[\\\u2028\u2029]|^['"]/.test(text) ? JSON.stringify(text) : safe(text));
/** A key ends at the first equals sign, even in quotes. */
const quotedKey = (key: string): string => quoted(key).replaceAll('=', '\\u003d');

/** An ini text that starts with its format's version. Keys without a value are left out. */
export function formatRecord(sections: RecordSections, format = 1): string {
  const texts = Object.entries(sections).map(([name, values = {}]) => {
    const lines = Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : `${quotedKey(key)} = ${quoted(value)}`.replace(/[\u2028\u2029]/g, ' '),
    );
    return [`[${name.replaceAll('.', '\\.')}]`, ...lines].join('\n');
  });
  return `${[`format = ${format}`, ...texts].join('\n\n')}\n`;
}

/** Reads what `formatRecord` wrote, if the file is there. Another format than the given one is an error. */
export function readRecord(file: string, format = 1): RecordSections | undefined {
  const bytes = readIfPresent(file);
  if (!bytes) return undefined;
  const { format: found, ...sections } = parse(decodeText(bytes)) as Record<string, unknown>;
  if (found !== String(format)) {
    throw new GbpError(
      'record-unreadable',
      typeof found === 'string'
        ? `${file} has format ${found}, and only ${format} is known`
        : `${file} is not a record`,
      'Use the gbp-ts that wrote it or a newer one, or restore the file.',
    );
  }
  // The library turns 'true', 'false' and 'null' into values of other types.
  const asText = (values: unknown): Record<string, string> =>
    Object.fromEntries(Object.entries(values ?? {}).map(([key, value]) => [key, textOf(value)]));
  return Object.fromEntries(Object.entries(sections).map(([name, values]) => [name, asText(values)]));
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
