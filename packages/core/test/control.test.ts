import { parseControl, parseFirstParagraph, parseSourceFormat } from '@gbp-ts/core/control';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GbpError } from '../src/errors.ts';

const control = `# A comment
Source: foo
MAINTAINER : Dév <dev@example.org>
Build-Depends: a (>= 1),
# b,
\tc |
 d,
 \t
Package: foo
Description: short
 Long.
 .
   Indented.`;

test.for([
  ['UTF-8', Buffer.from(control)],
  ['CRLF and a byte-order mark', Buffer.from(`\uFEFF${control.replaceAll('\n', ' \r\n')}`)],
  ['Latin-1', Buffer.from(control, 'latin1')],
  ['UTF-16', Buffer.from(`\uFEFF${control}`, 'utf16le')],
] as const)('a control file in %s has its paragraphs and fields', ([, bytes]) => {
  const [source, binary, ...more] = parseControl(bytes);
  expect(source.get('Maintainer')).toBe('Dév <dev@example.org>');
  expect(source.list('build-depends')).toEqual(['a (>= 1)', 'c | d']);
  expect(binary.get('Description')).toBe('short\nLong.\n.\n  Indented.');
  expect(more).toEqual([]);
  expect(() => binary.require('Source')).toThrow('debian/control:9: there is no Source field');
});

const signed = `-----BEGIN PGP SIGNED MESSAGE-----
Hash: SHA512

Source: foo
- Files:
 0a 1 foo.tar.xz
 0b 2 foo.debian.tar.xz

-----BEGIN PGP SIGNATURE-----
Version: 9

AAAA
-----END PGP SIGNATURE-----
`;

test('only the signed text of a .dsc counts', () => {
  const paragraphs = parseControl(`${signed}\nSource: unsigned\n`, 'foo.dsc');
  expect(paragraphs.map(({ fields }) => fields.map(([name]) => name))).toEqual([['Source', 'Files']]);
  expect(paragraphs[0].lines('files')).toEqual(['0a 1 foo.tar.xz', '0b 2 foo.debian.tar.xz']);
});

test.for([
  ['Source: a\nnot a field', /foo.dsc:2: expected 'Field: value'/],
  ['\n continued', /foo.dsc:2: expected/],
  ['Source: a\nsource: b', /foo.dsc:2: the field source is repeated/],
  [signed.slice(0, 80), /foo.dsc:1: .*cut short/],
  ['', /foo.dsc:1: the file has no fields/],
] as const)('%j is refused with its line', ([text, message]) => {
  expect(() => parseFirstParagraph(text, 'foo.dsc')).toThrow(message);
});

test('source formats', () => {
  expect(parseSourceFormat('\uFEFF3.0 (Quilt) \r\n')).toEqual({ version: '3.0', type: 'quilt' });
  expect(parseSourceFormat(undefined)).toEqual({ version: '1.0', type: undefined });
  expect(() => parseSourceFormat('quilt')).toThrow('debian/source/format: "quilt" is not a source format');
});

test('any text is read or refused with a reason', () => {
  const piece = fc.oneof(
    fc.constantFrom(...`${control}\n${signed}`.split(/(?<=[\n:])/)),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    try {
      for (const { fields } of parseControl(pieces.join(''))) expect(fields.length).toBeGreaterThan(0);
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
