import { expect, test } from 'vitest';
import { changed, changes, commitChange, heading, importUpstream, one, refusal, version } from './support.ts';

test('snapshots rise, and the release drops their marks but keeps the other fields', async () => {
  const box = changed(['First'], { distribution: 'UNRELEASED' });
  box.sh("sed -i '1s/=medium/=high (why), binary-only=yes/' debian/changelog");
  await box.gbp('dch', '-S');
  commitChange(box, 'Second', one);
  await box.gbp('dch', '-S');
  const head = box.git('rev-parse', 'HEAD');
  const body = ['  [ Test Maintainer ]', '  * Initial release.', '  * First', '', '  [ Dev One ]', '  * Second'];
  expect(heading(box)).toBe(`foo (1.0-1~2.gbp${head.slice(0, 6)}) UNRELEASED; urgency=high (why), binary-only=yes`);
  expect(changes(box)).toEqual([`  ** SNAPSHOT build @${head} **`, '', ...body]);
  await box.gbp('dch', '-R');
  expect(heading(box)).toBe('foo (1.0-1) unstable; urgency=high (why), binary-only=yes');
  expect(changes(box)).toEqual(body);
});

test("a snapshot's release takes the version, distribution and urgency asked for", async () => {
  const box = changed();
  await box.gbp('dch', '-S');
  commitChange(box, 'More');
  await box.gbp('dch', '-R', '-N', '1.0-5', '-D', 'experimental', '-U', 'low');
  expect(heading(box)).toBe('foo (1.0-5) experimental; urgency=low');
  expect(changes(box)).toEqual(['  * Fix the build', '  * More']);
});

test('a snapshot follows an import', async () => {
  const box = changed();
  await box.gbp('dch', '-S', '--commit');
  importUpstream(box, '1.1');
  await box.gbp('dch', '-S');
  expect(version(box)).toMatch(/^1\.1-1~1\.gbp/);
});

test('a banner whose commit was squashed falls back to the last tag', async () => {
  const box = changed(['Kept', 'Squashed']);
  await box.gbp('dch', '-S');
  box.sh("git commit -qa --amend -m 'The squash'; git reflog expire --expire=now --all; git gc -q --prune=now");
  expect((await box.gbp('dch', '-S')).stderr).toMatch(/is gone.*last tag, 'debian\/1.0-1'/);
  expect(changes(box).slice(2)).toEqual(['  * Kept', '  * Squashed', '  * The squash']);
});

test('snapshots that are never committed rise with the commits since the release', async () => {
  const box = changed(['A']);
  await box.gbp('dch', '--commit');
  for (const count of [2, 3]) {
    await box.gbp('dch', '-S', '--snapshot-number=commits');
    expect(version(box)).toContain(`1.0-2~${count}.gbp`);
    box.git('checkout', 'debian/changelog');
    commitChange(box, 'B');
  }
});

test.for([
  ['timestamp // 60', '28402744'],
  ['os.environ["BUILD"]', '77'],
  ['time.strftime("%Y%m%d", time.gmtime(timestamp)) + re.sub(r"\\D", "", release)', '20240102102'],
  ['10 ** 20 + commits', '100000000000000000001'],
])('the snapshot number %s is %s', async ([expression, number]) => {
  const box = changed();
  Object.assign(box.env, { BUILD: '77', SOURCE_DATE_EPOCH: '1704164645' });
  box.write('json.py', 'raise SystemExit("a file of the repository ran")');
  await box.gbp('dch', '-S', `--snapshot-number=${expression}`);
  expect(version(box)).toContain(`~${number}.gbp`);
});

test.for([
  ['snapshot +', 'ends too early'],
  ['1 / snapshot', 'division by zero'],
  ['snapshot - 1', 'it gives -1'],
  ['snapshoot + 1', 'NameError'],
])('the snapshot number %s is refused', async ([expression, reason]) => {
  const said = await refusal(changed(), '-S', `--snapshot-number=${expression}`);
  expect(said).toContain(`'${expression}'`);
  expect(said).toContain(reason);
});
