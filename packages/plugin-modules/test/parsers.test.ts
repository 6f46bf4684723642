import { GbpError } from '@gbp-ts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob } from '../src/glob.ts';
import { layerProperties } from '../src/install/properties.ts';
import { fillTokens } from '../src/install/tokens.ts';
import { deliver } from '../src/ivy/deliver.ts';
import { defaultDescriptor, parseDescriptor } from '../src/ivy/parse.ts';
import { resolve } from '../src/ivy/resolve.ts';
import { compareRevisions, satisfies } from '../src/ivy/revisions.ts';
import { parseProperties } from '../src/properties.ts';
import { readLcov } from '../src/report/coverage.ts';
import { dependency, ivyFile } from './support/ivy.ts';

const seeded = { seed: 7, numRuns: 1000 };
const textFrom = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 20 });
const parse = (xml: string) => parseDescriptor(Buffer.from(xml), 'ivy.xml');
const properties = new Map([['name', 'Zoë']]);

const sample = ivyFile(
  'app',
  `<configurations defaultconfmapping="*->default"><conf name="run"/><conf name="test" extends="run"/></configurations>
  <publications><artifact name="app" type="jar" conf="run"/></publications>
  <dependencies><!-- why --><dependency name="a" rev="[1,2[" conf="test"><exclude module="b.*" matcher="regexp"/></dependency>
  <override module="c" rev="1"/></dependencies>`,
  'branch="x" xmlns:e="urn:example" e:note="a &amp; &quot;b&quot;"',
);

test('a damaged ivy.xml is explained, and any other is delivered so that it reads again', async () => {
  const edit = fc.tuple(fc.nat(sample.length), fc.nat(6), textFrom(...'<>"/&*(),;!@#%[ .a', '->', '${'));
  await fc.assert(
    fc.asyncProperty(edit, async ([at, removed, added]) => {
      const source = Buffer.from(sample.slice(0, at) + added + sample.slice(at + removed));
      let delivered;
      try {
        const resolution = await resolve(parseDescriptor(source, 'ivy.xml'), async (module) =>
          defaultDescriptor(module, '1.5'),
        );
        delivered = deliver(source, { revision: '7', status: 'release', publication: '20240102030405' }, resolution);
      } catch (error) {
        expect(error).toBeInstanceOf(GbpError);
        return;
      }
      expect(parse(delivered)).toMatchObject({ revision: '7', status: 'release' });
    }),
    seeded,
  );
});

test('what an ivy.xml may not say is refused by name', () => {
  const having = (element: string) => () => parse(ivyFile('app', `<dependencies>${element}</dependencies>`));
  expect(having(dependency('../up'))).toThrow('cannot name a file');
  expect(having(dependency('a', '${version}'))).toThrow('uses an Ant property');
  expect(having(dependency('a', '1', 'conf="nope"'))).toThrow("no configuration 'nope'");
  expect(having(dependency('a', '1', 'conf="default->a+b"'))).toThrow('intersection');
  expect(having('<dependency name="a"/>')).toThrow("needs the attribute 'rev'");
  expect(() => parse(ivyFile('app', '<configurations><include file="x"/></configurations>'))).toThrow('another file');
  expect(() => parse('<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]><a>&e;</a>')).toThrow('&e; is external');
  expect(() => parse('<a>'.repeat(100_000))).toThrow('nested too deeply');
});

test('revisions compare both ways alike, whatever their text', () => {
  const revision = textFrom(...'019a.-_+[](),', 'rc', 'latest.');
  fc.assert(
    fc.property(revision, revision, (a, b) => {
      expect(compareRevisions(a, b) + compareRevisions(b, a)).toBe(0);
      expect(satisfies(a, b, () => 'release')).toBeTypeOf('boolean');
    }),
    seeded,
  );
});

test('a glob matches as its regular expression does', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'ab*?'), maxLength: 6 }), textFrom(...'ab'), (glob, text) => {
      expect(matchesGlob(glob, text)).toBe(
        new RegExp(`^${glob.replaceAll('?', '.').replaceAll('*', '.*')}$`).test(text),
      );
    }),
    seeded,
  );
});

test('properties read the same however they are saved', () => {
  const text = '# note\nname = Zoë\nlist: a,\\\n   b\nescaped\\ key=\\u00e9\n';
  const forms = [
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    Buffer.from(text.replace('Zoë', 'Zoë \t').trimEnd(), 'latin1'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
  ];
  for (const form of forms) {
    expect(Object.fromEntries(parseProperties(form))).toEqual({ name: 'Zoë', list: 'a,b', 'escaped key': 'é' });
  }
  const anyText = textFrom(...'a=:\\#! \nu0', 'SF:', 'DA:1,');
  fc.assert(
    fc.property(anyText, (each) => [parseProperties(Buffer.from(each)), readLcov(each)].every(Array.isArray)),
    seeded,
  );
});

test('references between properties neither loop nor explode', () => {
  const layered = (fixed: Record<string, string>) => layerProperties([], fixed, {}, () => undefined);
  const doubling = Array.from({ length: 60 }, (_, level) => [`p${level}`, `\${p${level + 1}}\${p${level + 1}}`]);
  expect(layered({ a: '${b}/${HOME}', b: 'x' }).get('a')).toBe('x/${HOME}');
  expect(() => layered({ a: '${b}', b: '${a}' })).toThrow('refers to itself: a -> b -> a');
  expect(() => layered(Object.fromEntries(doubling))).toThrow('grows past');
});

test('tokens are filled in the encoding of their file, and all other bytes stay', () => {
  for (const [encoding, start] of [
    ['utf8', 'é'],
    ['latin1', 'é'],
    ['utf16le', '\ufeff'],
  ] as const) {
    const filled = fillTokens(Buffer.from(`${start} @name@\r\n`, encoding), properties);
    expect(filled.bytes).toEqual(Buffer.from(`${start} Zoë\r\n`, encoding));
  }
  expect(fillTokens(Buffer.from('é@a@', 'latin1'), new Map([['a', '€']])).bytes).toEqual(Buffer.of(0xe9, 0x80));
  const binary = Buffer.from('\0@name@ @other@');
  expect(fillTokens(binary, properties)).toEqual({ bytes: binary, unknown: new Map() });
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      const file = Buffer.concat([bytes, Buffer.from(' @')]);
      expect(fillTokens(file, new Map()).bytes).toEqual(file);
    }),
    seeded,
  );
});
