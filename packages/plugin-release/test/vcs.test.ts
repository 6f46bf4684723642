import { describe, expect, test } from 'vitest';
import { contextIn, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import { sshServer } from '../../../test/support/sshd.ts';
import { canTag, loadReleaseConfig, openSource } from '../src/api.ts';

async function sourceOf(box: Sandbox, section: string) {
  box.write('release.conf', `[foo]\n${section}\n`);
  const { context } = await contextIn(box);
  return openSource(context, loadReleaseConfig(context).settingsOf('foo'));
}

const files = 'mkdir -p src/sub; cd src; echo one >text; echo old >sub/old; echo accent >sub/é';
const gitStory = {
  start: `${files}; git init -q; git add .; git commit -qm Start; git branch side`,
  change: 'cd src; echo two >text; git commit -qam Second; git rm -q sub/old; git commit -qm Third',
};
const stories = {
  'a local Git repository': { ...gitStory, section: () => 'giturl: src' },
  'Git over ssh': {
    ...gitStory,
    section: async (box: Sandbox) => `giturl: ${(await sshServer(box)).host}:${box.path('src')}`,
  },
  CVS: {
    start: `export CVSROOT=$PWD/cvs; cvs init; ${files}; cvs -Q import -m Start foo vendor start; cvs -Q rtag -b side foo`,
    change: `cvs -Qd $PWD/cvs co foo; cd foo; echo two >text; cvs -Q ci -m Second; cvs -Q rm -f sub/old; cvs -Q ci -m Third`,
    section: () => 'cvspath: foo\ncvsroot: cvs',
  },
};

describe.each(Object.entries(stories))('%s', (_name, story) => {
  test('is tagged once, exported from the tag, and tells what changed since', async () => {
    const box = sandbox();
    box.sh(story.start);
    const section = await story.section(box);
    const source = await sourceOf(box, section);
    if (!canTag(source)) throw new Error('cannot tag');
    const first = await source.head();
    expect(await source.findTag('R-1')).toBeUndefined();
    await source.tag({ name: 'R-1', revision: first, message: 'First' });
    await source.tag({ name: 'R-1', revision: first, message: 'Again' });
    expect(await source.tags()).toContain('R-1');
    expect(await source.changes('R-1', first)).toEqual([]);

    box.sh(story.change);
    const [tagged, head] = [await source.findTag('R-1'), await source.head()];
    expect(tagged?.id).toBe(first.id);
    expect(head.id).not.toBe(first.id);
    expect((await source.head('side')).id).toBe(first.id);
    const onSide = await sourceOf(box, `${section}\ngitbranch: side\ncvsbranch: side`);
    expect((await onSide.head()).id).toBe(first.id);
    await expect(source.head('none')).rejects.toMatchObject({ code: 'source-branch-missing' });
    const subjects = async (since?: string) => (await source.changes(since, head)).map(({ subject }) => subject).sort();
    expect(await subjects('R-1')).toEqual(['Second', 'Third']);
    expect(await subjects()).toContain('Start');
    await source.export(tagged!, box.path('out/a b'));
    expect(box.sh('cd "out/a b"; cat text sub/*')).toBe('one\nold\naccent');

    const move = { name: 'R-1', revision: head, message: 'Moved' };
    await expect(source.tag(move)).rejects.toMatchObject({ code: 'release-tag-taken' });
    await source.tag({ ...move, force: true });
    expect((await source.findTag('R-1'))?.id).toBe(head.id);
  });
});

test.each([
  ['svnurl: svn/trunk', `svnadmin create svn; ${files}; svn -q import -m Start file://$OLDPWD/svn/trunk`],
  ['bzrurl: src', `${files}; export BRZ_EMAIL=$DEBEMAIL; brz init -q; brz add -q; brz commit -qm Start; echo x >text`],
])('exports what is committed in %s', async (section, start) => {
  const box = sandbox();
  box.sh(start);
  box.env.LC_ALL = 'C';
  const source = await sourceOf(box, section);
  await source.export(await source.head(), box.path('out@1'));
  expect(box.sh('cd out@1; ls -A; cat text sub/*')).toBe('sub\ntext\none\nold\naccent');
});
