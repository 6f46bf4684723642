import { GbpError } from '@gbp-ts/core';
import { Registry } from '@gbp-ts/core/host';
import { plugin as dch } from '@gbp-ts/plugin-dch';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { bindArguments } from '../src/arguments/bind.ts';
import { contentOf } from '../src/plugins/content.ts';
import { formatRecord, readRecord, recordPath } from '../src/plugins/trust.ts';
import { pluginOf } from '../src/plugins/validate.ts';

const seeded = { seed: 9, numRuns: 300 };
const madeOf = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces) });

function expectExplained(work: () => unknown) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(GbpError);
  }
}

test('any command line is read or explained', () => {
  const registry = new Registry();
  registry.add(dch);
  const word = madeOf('-', '--', '=', 'no-', 'since', 'S', 'D', 'full', '\n', 'é', '__proto__');
  const [command] = registry.commands;
  fc.assert(
    fc.property(fc.array(word), (argv) => expectExplained(() => bindArguments(command, argv))),
    seeded,
  );
});

test('any export is a plugin that registers, or is explained', () => {
  const key = fc.constantFrom('options', 'commands', 'hooks', 'contributes', 'x', 'type', 'description', 'aliases');
  const fields = fc.object({ key, values: [fc.constantFrom(null, 1, 'boolean', 'choice', () => 0)], maxDepth: 3 });
  const register = (rest: object) =>
    new Registry().add(pluginOf({ default: { name: 'a', apiVersion: 1, ...rest } }, 'a'));
  fc.assert(
    fc.property(fields, (rest) => expectExplained(() => register(rest))),
    seeded,
  );
});

test('any source has a digest that follows its bytes', () => {
  const box = sandbox();
  const digestOf = (source: string) => {
    box.write('a.js', source);
    return contentOf({ entry: box.path('a.js') }).digest;
  };
  const source = madeOf('import ', 'require(', "'", '`', './', '../', 'a', '@', '/', '\0', '\n');
  fc.assert(
    fc.property(source, (text) => digestOf(text) !== digestOf(`${text} `)),
    seeded,
  );
});

test("a trust record keeps any text of a plugin's", () => {
  const box = sandbox();
  const roundTrip = (name: string) => {
    const declarations = { name, apiVersion: 1 } as const;
    box.write(recordPath('0', box.env), formatRecord({ specifier: name, repository: name, declarations }));
    expect(readRecord('0', box.env)).toEqual({ declarations });
  };
  fc.assert(
    fc.property(madeOf(';', '#', '"', "'", '\\', '\n', '[trust]', '=', ' ', '%', 'é', '\ud800'), roundTrip),
    seeded,
  );
});
