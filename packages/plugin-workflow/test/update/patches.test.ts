import { expect, test } from 'vitest';
import { createPackage, sandbox } from '../../../../test/support/sandbox.ts';
import { addPatch, bullets, expectSettled, fingerprint, numbers, patched, release, spell, update } from './support.ts';

test('each patch is kept, refreshed or dropped, and the changelog says so', async () => {
  const box = sandbox();
  createPackage(box);
  const header = '# A note\nDescription:  odd   spacing \n .\n more\nOrigin: vendor\n---\nIndex: x\n';
  addPatch(box, 'moved.patch', spell(3, 'three'), header);
  addPatch(box, 'taken.patch', spell(11, 'eleven'));
  addPatch(box, 'part.patch', `${spell(18, 'eighteen')}; echo ours >>foo`);
  addPatch(box, 'kept.patch', spell(27, 'twenty-seven'));
  box.sh("sed -i '1i # First\\n#off.patch' debian/patches/series; git commit -qam 'Comment on the series'");
  const kept = box.read('debian/patches/kept.patch');
  const next = release(
    box,
    `${spell(1, 'one\\nmore')}; ${spell(11, 'eleven')}; ${spell(18, 'eighteen')}; sed -i 's/1.1/1.0/;1a #' foo
    echo GPL >COPYING; echo all: >Makefile; printf 'a\\0b' >blob; seq 2000 | xargs >bundle.js`,
  );
  const before = fingerprint(box);
  const preview = await update(box, '--dry-run', next);
  expect(fingerprint(box)).toBe(before);

  const { fates, review } = await update(box, next);
  expect(fates).toEqual({
    'moved.patch': 'refreshed moved',
    'taken.patch': 'dropped upstream',
    'part.patch': 'refreshed part',
    'kept.patch': 'kept',
  });
  expect(review).toEqual({ licence: ['COPYING'], build: ['Makefile'], binary: ['blob'], minified: ['bundle.js'] });
  expect(preview).toMatchObject({ fates, review, dryRun: true, newVersion: '1.1-1' });
  expectSettled(box);
  expect(box.read('debian/patches/kept.patch')).toBe(kept);
  expect(box.read('debian/patches/moved.patch')).toContain(`${header.replace('Index: x\n', '')}diff --git`);
  expect(box.read('debian/patches/series')).toBe('# First\n#off.patch\nmoved.patch\npart.patch\nkept.patch\n');
  expect(patched(box, '/[a-z]/p')).toBe('one more three eleven eighteen twenty-seven');
  expect(bullets(box)?.slice(-5)).toEqual([
    'Comment on the series',
    'New upstream version 1.1',
    'Drop taken.patch, applied upstream',
    'Refresh moved.patch',
    'Refresh part.patch, partly applied upstream',
  ]);
  expect(box.git('log', '-3', '--first-parent', '--format=%s').split('\n')).toEqual([
    'Update changelog for 1.1-1 release',
    'Update the patches for 1.1',
    "Update upstream source from tag 'upstream/1.1'",
  ]);
});

test('patches follow a renamed file, also those that build on each other', async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'a.patch', spell(5, 'five'));
  addPatch(box, 'b.patch', `sed -i s/five/FIVE/ ${numbers}`);
  await update(box, release(box, `mkdir lib; mv ${numbers} 'lib/zählen 1.txt'`));
  expect(patched(box, '5p', "'lib/zählen 1.txt'")).toBe('FIVE');
});

test('a patch that would apply in the wrong place goes where it was meant', async () => {
  const box = sandbox();
  createPackage(box);
  const twice = `(seq 9; echo middle; seq 9) >${numbers}`;
  box.sh(`${twice}; git commit -qam Twice`);
  addPatch(box, 'first.patch', `sed -i '5s/5/five/' ${numbers}`);
  const { fates } = await update(box, release(box, `${twice}; sed -i '3s/3/three/' ${numbers}`));
  expect(fates).toEqual({ 'first.patch': 'refreshed moved' });
  expect(patched(box, '5p;15p')).toBe('five 5');
});

test('conflicts that leave no doubt are resolved: moved lines, and patches that upstream took together', async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'moved.patch', spell(5, 'five'));
  addPatch(box, 'first.patch', 'echo try >>foo');
  addPatch(box, 'second.patch', 'sed -i s/try/better/ foo');
  const next = release(box, `(seq 11 30; seq 10) >${numbers}; sed -i s/1.1/1.0/ foo; echo better >>foo`);
  expect((await update(box, next)).fates).toEqual({
    'moved.patch': 'kept',
    'first.patch': 'dropped upstream',
    'second.patch': 'dropped upstream',
  });
});

test('an edit that upstream has word for word counts as taken, whatever it did to the next line', async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'part.patch', `${spell(5, 'five')}; ${spell(13, 'thirteen')}`);
  addPatch(box, 'wrapped.patch', spell(20, 'twenty'));
  addPatch(box, 'removal.patch', `sed -i /^27$/d ${numbers}`);
  const script = [
    spell(5, 'five'),
    spell(4, 'four'),
    spell(15, 'XV'),
    spell(20, 'twenty\\nelse\\n20x'),
    spell(27, 'kept'),
  ];
  const next = release(box, `${script.join(';')}; sed -i s/^twenty/if\\\\ntwenty/ ${numbers}`);
  expect((await update(box, '--dry-run', next)).fates).toEqual({
    'part.patch': 'refreshed part',
    'wrapped.patch': 'conflict',
    'removal.patch': 'conflict',
  });
});

test("upstream's history shows a patch that it took and then edited, but not one that it took back", async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'five.patch', spell(5, 'five'));
  addPatch(box, 'twenty.patch', spell(20, 'twenty'));
  const commit = (script: string) => `${script}; git commit -qam Change`;
  box.sh(`git checkout -q upstream; ${commit(spell(5, 'five'))}; git tag took; ${commit(spell(20, 'twenty'))}
    git revert --no-edit HEAD; ${commit(`sed -i 's/five/Five/; s/^20$/XX/' ${numbers}`)}; git tag v1.1; git checkout -q master
    printf '[DEFAULT]\\nupstream-vcs-tag = v%%(version)s\\n' >.git/gbp.conf`);
  const { fates, patches } = await update(box, '--dry-run');
  expect(fates).toEqual({ 'five.patch': 'dropped upstream', 'twenty.patch': 'conflict' });
  expect(patches[0].upstreamCommit).toBe(box.git('rev-parse', 'took'));
});

test('a dry run tells all conflicts, and guesses at none', async () => {
  const box = sandbox();
  createPackage(box);
  const header = 'Subject: Five\nOrigin: upstream, https://example.org/1\nApplied-Upstream: 1.1\n\n';
  addPatch(box, 'alike.patch', spell(5, 'five\\nsix'), header);
  addPatch(box, 'after.patch', `sed -i s/six/SIX/ ${numbers}`);
  addPatch(box, 'removed.patch', 'echo more >>doc/news-1.0.txt');
  addPatch(box, 'created.patch', 'echo ours >new');
  const { patches, status, exitCode } = await update(
    box,
    '--dry-run',
    release(box, `${spell(5, 'five\\nVI')}; echo theirs >new`),
  );
  expect([status, exitCode]).toEqual(['conflict', 0]);
  expect(patches.map(({ fate }: { fate: string }) => fate)).toEqual(Array(4).fill('conflict'));
  expect(patches[0].conflict).toEqual({
    files: [numbers],
    removed: [],
    fields: { Origin: 'upstream, https://example.org/1', 'Applied-Upstream': '1.1' },
    lines: 2,
    linesUpstream: 1,
  });
  expect(patches[1].dependsOn).toBe('alike.patch');
  expect(patches[2].conflict.removed).toEqual(['doc/news-1.0.txt']);
});

test("merge drivers in upstream's .gitattributes neither bend a patch nor stop one", async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'binary.patch', 'echo ours >>foo');
  addPatch(box, 'union.patch', spell(5, 'five'));
  const attributes = `printf '${numbers} merge=union\\nfoo binary\\n' >.gitattributes`;
  const { fates } = await update(box, release(box, `${attributes}; ${spell(5, 'V')}; sed -i 's/1.1/1.0/;1i #' foo`));
  expect(fates['binary.patch']).not.toBe('conflict');
  expect(fates['union.patch']).toBe('conflict');
});

test('a plain patch stays plain, and loses its -p0', async () => {
  const box = sandbox();
  createPackage(box);
  const diff = `--- ${numbers}.orig\t2020-01-01\n+++ ${numbers}\t2020-01-01\n@@ -3,5 +3,5 @@\n 3\n 4\n-5\n+five\n 6\n 7\n`;
  box.write('debian/patches/p.diff', Buffer.from(`By Ren\xe9\n${diff}-- \nsigned\n`, 'latin1'));
  box.sh('echo p.diff -p0 >debian/patches/series; git add .; git commit -qm Patch');
  await update(box, release(box, spell(7, 'seven')));
  expect(box.sh('cat debian/patches/series; iconv -f latin1 debian/patches/p.diff | grep -v "^[ @]"')).toBe(
    `p.diff\nBy René\n--- a/${numbers}\n+++ b/${numbers}\n-5\n+five\n-- \nsigned`,
  );
});

test('trailing blanks on a line that a patch replaces are no conflict, but indentation is', async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'five.patch', spell(5, 'five'));
  addPatch(box, 'twenty.patch', spell(20, 'twenty'));
  const { fates } = await update(box, release(box, `${spell(5, '5 ')}; ${spell(20, ' 20')}`));
  expect(fates).toEqual({ 'five.patch': 'refreshed moved', 'twenty.patch': 'conflict' });
  expect(box.sh(`sed -n 4,6p ${numbers}`)).toBe('4\nfive\n6');
});

test('patches that are merged together each get their own part, and their own name in the markers', async () => {
  const box = sandbox();
  createPackage(box);
  addPatch(box, 'five.patch', spell(5, 'five'));
  addPatch(box, 'script.patch', 'sed -i s/1.0/ours/ foo');
  const { fates } = await update(box, release(box, spell(7, 'seven')));
  expect(fates).toEqual({ 'five.patch': 'refreshed moved', 'script.patch': 'conflict' });
  expect(box.read('foo')).toContain('>>>>>>> script.patch\n');
  expect(box.git('status', '--porcelain')).toBe('UU foo');
});
