import { expect, test } from 'vitest';
import { changed, changes, commitChange, heading, importUpstream, one, refusal, version } from './support.ts';

test('with no new commits the released entry is left alone', async () => {
  const box = changed([]);
  box.env.DEBFULLNAME = 'Somebody Else';
  const before = box.snapshot();
  expect((await box.gbp('dch')).stdout).toContain('No changes');
  await box.gbp('dch', '--release', '--commit');
  expect(box.snapshot()).toBe(before);
});

test('a second run adds nothing, and a later commit with the same subject is listed', async () => {
  const box = changed(['Fix']);
  await box.gbp('dch');
  const first = box.snapshot();
  await box.gbp('dch', '--since=debian/1.0-1');
  expect(box.snapshot()).toBe(first);
  commitChange(box, 'Fix');
  await box.gbp('dch', '--auto');
  expect(changes(box)).toEqual(['  * Fix', '  * Fix']);
});

test.for(['--release', '--team', '--new-version=2.0-1', '--local=~acme'])('%s twice does it once', async (option) => {
  const box = changed(['Fix', 'Noise\n\nGbp-Dch: Ignore']);
  await box.gbp('dch', option);
  const first = box.snapshot();
  await box.gbp('dch', option);
  expect(box.snapshot()).toBe(first);
});

test('lines that were reworded or deleted do not come back, but all do after the file is reverted', async () => {
  const box = changed(['Frob', 'Noise']);
  await box.gbp('dch');
  box.sh("sed -i 's/Frob/Frobnicate/; /Noise/d' debian/changelog");
  commitChange(box, 'More');
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * Frobnicate', '  * More']);
  box.git('checkout', 'debian/changelog');
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * Frob', '  * Noise', '  * More']);
});

test('a rebased commit is known by its text, and one like a committed line is new', async () => {
  const box = changed(['Fix']);
  await box.gbp('dch', '--commit');
  commitChange(box, 'Fix');
  await box.gbp('dch');
  box.git('commit', '-q', '--amend', '--no-edit', '--date=2020-01-01T00:00:00Z');
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * Fix', '  * Fix']);
});

test('a second run does not reach behind a tag that is later than the last change to the changelog', async () => {
  const box = changed(['Released']);
  box.git('tag', '-f', 'debian/1.0-1');
  commitChange(box, 'New');
  await box.gbp('dch');
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * New']);
});

test.for([
  ['v1%1.0_a-1', ['--debian-tag=v%(version)s']],
  ['debian/1.0.a-1', []],
] as const)('the run starts at the tag %s', async ([tag, args]) => {
  const box = changed(['Released'], { version: '1:1.0~a-1' });
  box.sh(`git tag -d 'debian/1%1.0_a-1'; git tag -am 'Debian release 1:1.0~a-1' '${tag}'`);
  commitChange(box, 'New');
  await box.gbp('dch', ...args);
  expect(changes(box)).toEqual(['  * New']);
});

test.for([
  [['--since=HEAD^'], ['Upstream']],
  [['debian/'], ['Mine', 'Theirs']],
  [['--git-log=--author=Dev One'], ['Theirs']],
  [['--git-log=--grep="Mine" --no-merges'], ['Mine']],
  [['--git-log=--no-merges -- foo'], ['Upstream']],
  [[String.raw`--git-log=--grep=Mine\|it's\|^Up`], ['Mine', 'Upstream']],
  [['--git-log=--not HEAD^'], ['Upstream']],
])('%j chooses the commits, from a subdirectory too', async ([args, subjects]) => {
  const box = changed(['Mine']);
  commitChange(box, 'Theirs', one);
  box.sh('echo >>foo; git commit -qam Upstream');
  await box.run('gbp', ['dch', '--no-multimaint', ...args], { cwd: 'src' });
  expect(changes(box)).toEqual(subjects.map((subject) => `  * ${subject}`));
});

test('an unknown start and an option that makes git log write are refused', async () => {
  const box = changed();
  expect(await refusal(box, '--since=--all')).toContain("no commit '--all'");
  expect(await refusal(box, '--git-log=--output=file')).toContain("cannot take '--output=file'");
});

test("imports tied to upstream's history give one line each", async () => {
  const box = changed([]);
  box.sh(`git checkout -qb theirs upstream
    for name in a v1.1 b v1.2; do git commit -q --allow-empty -m "Upstream's $name"; git tag $name; done; git checkout -q master`);
  importUpstream(box, '1.1', 'v1.1');
  importUpstream(box, '1.2', 'v1.2');
  commitChange(box, 'Refresh');
  await box.gbp('dch');
  expect(version(box)).toBe('1.2-1');
  expect(changes(box)).toEqual(['  * New upstream version 1.1', '  * New upstream version 1.2', '  * Refresh']);
});

test('a shallow clone gets only a snapshot until it reaches the start', async () => {
  const box = changed(['A', 'B']);
  box.git('clone', '-q', '--depth=1', `file://${box.cwd}`, '../ci');
  box.cd('../ci');
  expect(await refusal(box)).toMatch(/shallow[^]*git fetch --unshallow/);
  expect(await refusal(box, '--since=debian/1.0-1')).toContain('shallow');
  for (const args of [['--snapshot-number=commits'], ['--since=debian/1.0-1']]) {
    expect((await box.gbp('dch', '-S', ...args)).stderr.match(/is shallow/g)).toHaveLength(1);
    expect(version(box)).toMatch(/^1.0-2~1.gbp/);
    box.git('checkout', 'debian/changelog');
  }
  box.git('fetch', '-q', '--depth=1', 'origin', 'tag', 'debian/1.0-1');
  expect(await refusal(box)).toContain('shallow');
  box.git('fetch', '-q', '--depth=3');
  await box.gbp('dch');
  expect(changes(box)).toEqual(['  * A', '  * B']);
});

test('only the Debian branch is worked on, unless it is ignored', async () => {
  const box = changed();
  box.git('checkout', '-qb', 'topic');
  expect(await refusal(box)).toContain("Debian branch is 'master'");
  await box.gbp('dch', '--debian-branch=topic');
  box.git('checkout', '-q', '--detach');
  await box.gbp('dch', '--ignore-branch', '--release');
  expect(heading(box)).toBe('foo (1.0-2) unstable; urgency=medium');
});

test('it needs no program but Node', async () => {
  const box = changed(['Fix\n\nCloses: #123456']);
  importUpstream(box, '1.1');
  box.sh(`ln -s '${process.execPath}' '${box.bin}/node'`);
  const env = { PATH: box.bin, DEBEMAIL: undefined };
  const { stderr } = await box.run('gbp', ['dch', '-S', '--snapshot-number=commits * 2'], { env });
  expect(stderr).toBe('');
  expect(version(box)).toMatch(/^1\.1-1~6\.gbp/);
  expect(changes(box).slice(2).sort()).toEqual(['  * Fix (Closes: #123456)', '  * New upstream version 1.1']);
});
