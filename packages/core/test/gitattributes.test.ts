import { expect, test } from 'vitest';
import { contextIn, createPackage, sandbox } from '../../../test/support/sandbox.ts';
import { defuseAttributes, shipsAttributes } from '../src/gitattributes/index.ts';

test("defusing overrides the tree's attributes once, keeps the user's lines, and satisfies gbp", async () => {
  const box = sandbox();
  createPackage(box);
  const { context } = await contextIn(box);
  const ships = async () => shipsAttributes(await context.repository.listTree(box.sh('git add .; git write-tree')));
  box.write('src/.gitattributes', '');
  expect(await ships()).toBe(false);
  box.write('src/.gitattributes', '* text ident export-ignore\n');
  expect(await ships()).toBe(true);

  box.write('.git/info/attributes', '*.txt diff=mine\n[attr]dgit-defuse-attrs -text');
  expect([await defuseAttributes(context), await defuseAttributes(context)]).toEqual([true, false]);
  const attributes = box.sh('git check-attr text ident export-ignore diff -- src/numbers.txt | cut -d" " -f3 | xargs');
  expect(attributes).toBe('unset unset unset mine');
  const written = box.read('.git/info/attributes');
  box.sh('/usr/bin/gbp setup-gitattributes');
  expect(box.read('.git/info/attributes')).toBe(written);
});
