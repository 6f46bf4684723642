import { expect, test } from 'vitest';
import { everything, withRelease } from './support.ts';

const caller = `export default { name: 'caller', apiVersion: 1, commands: { call: {
  summary: 'Run the imports', usage: 'TARBALL',
  options: { 'dry-run': { type: 'boolean', description: 'Rehearse' } },
  async run(context) {
    const request = { log: { info() {}, print() {} } };
    const { imported } = await context.runCommand('import-orig', { ...request, options: { 'pristine-tar': true }, args: context.args });
    const files = (await context.repository.listTree(imported.debian.tree)).map(({ path }) => String(path));
    const listed = await context.runCommand('pristine-tar', { ...request, args: ['list'] });
    const ref = await context.runCommand('import-ref', { ...request, options: { 'upstream-version': '1.2', 'upstream-tree': imported.commit } });
    context.log.printJson({ imported, files, listed, ref });
  },
} } };`;

test('a command that runs the imports gets their commits and trees, the same in a dry run', async () => {
  const { box, tarball } = withRelease();
  box.write(`${box.root}/caller.mjs`, caller);
  box.usePlugin(`${box.root}/caller.mjs`);
  const id = (revision) => box.git('rev-parse', revision);
  const [before, master, upstream] = [everything(box), id('master'), id('upstream')];
  const rehearsed = JSON.parse((await box.gbp('call', '--dry-run', tarball)).stdout);
  expect(everything(box)).toBe(before);
  expect(rehearsed.files).toEqual(expect.arrayContaining(['debian/control', 'doc/news-1.1.txt']));

  const { imported, listed, ref } = JSON.parse((await box.gbp('call', tarball)).stdout);
  const sources = { commit: id('upstream'), tree: id('upstream^{tree}') };
  expect(imported).toEqual({
    source: 'foo',
    version: '1.1',
    tag: 'upstream/1.1',
    ...sources,
    upstream: { name: 'upstream', before: upstream, ...sources },
    debian: { name: 'master', before: master, commit: id('master^'), tree: id('master^^{tree}') },
    tarballs: [{ name: 'foo_1.1.orig.tar.gz', path: tarball }],
    pristineTar: id('pristine-tar'),
  });
  expect(rehearsed.imported).toEqual({ ...imported, pristineTar: expect.any(String) });
  expect(listed.tarballs).toEqual(['foo_1.1.orig.tar.gz']);
  expect(ref.imported).toMatchObject({
    version: '1.2',
    tag: 'upstream/1.2',
    ...sources,
    debian: { commit: id('master') },
  });
});
