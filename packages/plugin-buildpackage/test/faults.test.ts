import { expect, test } from 'vitest';
import { area, build, buildFails, noBuilder, packageBox, slowBuilder, standIn, untaggedBox } from './support.ts';

test("the builder's output is live, and Ctrl-C reaches it and stops the tag", async () => {
  const box = untaggedBox();
  const builder = '--git-builder=trap "echo cleaned up; exit 0" INT; echo compiling; while :; do sleep 1; done; :';
  const { child, outcome } = box.start('gbp', ['buildpackage', area, '--git-tag', builder]);
  child.stdout?.on('data', (text: string) => text.includes('compiling') && child.kill('SIGINT'));
  const { exitCode, output } = await outcome;
  expect(output).toMatch(/cleaned up[^]*The export stays[^]*Interrupted/);
  expect([exitCode, box.git('tag', '-l', 'debian/*')]).toEqual([1, '']);
});

test('a signal to the whole group, as from a terminal, reaches the builder once', async () => {
  const box = untaggedBox();
  // It ends at the SIGTERM that it asks for, which gbp passes on after any SIGINT.
  const counter = `let count = 0;
    process.on('SIGINT', () => ++count === 1 && process.kill(process.ppid, 'SIGTERM'));
    process.on('SIGTERM', () => setImmediate(() => process.exit(console.log(count, 'interrupts'))));
    setInterval(() => 0, 1000);
    process.kill(0, 'SIGINT');`;
  box.write(`${box.root}/counter.cjs`, counter);
  const awaitWitness = 'until grep -qs "(cat) . $PPID " /proc/[0-9]*/stat; do sleep 0.1; done';
  const { stdout } = await buildFails(
    box,
    area,
    `--git-builder=true; ${awaitWitness}; exec node ${box.root}/counter.cjs`,
  );
  expect(stdout).toContain('1 interrupts');
});

test('after a signal, a builder has time to clean up', async () => {
  const box = untaggedBox();
  standIn(box, 'slow', 'trap "sleep 1; touch ../cleaned; exit 1" TERM; exec >/dev/null 2>&1; sleep 60 & kill $1; wait');
  await buildFails(box, '--git-builder=exec >/dev/null 2>&1; slow $PPID');
  expect(box.exists('../cleaned')).toBe(true);
});

test('a running build blocks nothing but its own export', async () => {
  const box = untaggedBox();
  const builder = slowBuilder(box);
  const running = build(box, area, builder.option);
  await builder.started();
  await box.gbp('tag');
  await build(box, '--git-export-dir=../other');
  expect((await buildFails(box, area)).stderr).toContain('export-in-use');
  builder.finish();
  await running;
});

test.each(['gzip', 'tar', 'builder'])('killed while %s runs, the next run finishes and tidies up', async (program) => {
  const box = untaggedBox();
  standIn(box, program, 'printf half; kill -KILL 0');
  const args = ['buildpackage', area, '--git-tag', program === 'builder' ? '--git-builder=builder' : noBuilder];
  expect((await box.run('gbp', args)).exitCode).toBe(137);
  box.sh(`rm ${box.bin}/${program}`);
  await build(box, area, '--git-tag');
  expect([box.sh('ls -A ../area'), box.git('describe')]).toEqual(['foo_1.0.orig.tar.gz', 'debian/1.0-1']);
  box.sh('git fsck; git archive --prefix=foo-1.0/ upstream/1.0 | gzip -n | cmp - ../area/foo_1.0.orig.tar.gz');
});

test.each(['gzip', 'tar'])(
  'when %s finds the disk full, its reason is shown and no half file stays',
  async (program) => {
    const box = packageBox();
    standIn(box, program, 'printf half; echo "No space left on device" >&2; exit 1');
    expect((await buildFails(box, area)).stderr).toContain('No space left on device');
    expect(box.sh('ls -A ../area')).toBe(program === 'tar' ? 'foo_1.0.orig.tar.gz' : 'foo-1.0');
  },
);

test('a broken changelog or source format is named, beside the other problems', async () => {
  const box = packageBox();
  box.write('debian/source/format', 'quilt\n');
  expect((await buildFails(box)).stderr).toMatch(/unclean-tree[^]*debian\/source\/format/);
  box.write('debian/source/format', '3.0 (quilt)\r\n');
  box.sh('sed -i 1s/1.0-1/1.0/ debian/changelog');
  expect((await buildFails(box)).stderr).toContain('version-lacks-revision');
  box.write('debian/changelog', 'nonsense\n');
  expect((await buildFails(box)).stderr).toContain('debian/changelog:1');
});
