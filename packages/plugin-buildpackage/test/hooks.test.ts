import { expect, test } from 'vitest';
import { area, build, buildFails, packageBox, untaggedBox, type Sandbox } from './support.ts';

const hooks = ['preexport', 'postexport', 'prebuild', 'postbuild', 'posttag'];

function usePlugin(box: Sandbox, listeners: string) {
  box.write(`${box.home}/team.mjs`, `export default { name: 'team', apiVersion: 1, hooks: { ${listeners} } };`);
  box.write(`${box.home}/.gbp.conf`, `[DEFAULT]\nplugins = ${box.home}/team.mjs\n`);
}

test('--git-no-hooks silences the cleaner and the hooks, and not the builder', async () => {
  const box = untaggedBox();
  const failing = ['cleaner', ...hooks].map((hook) => `--git-${hook}=false`);
  const { stdout } = await build(box, area, '--git-tag', '--git-no-hooks', ...failing, '--git-builder=echo building');
  expect(stdout).toContain('building');
});

test('the cleaner runs before the tree is checked, and after all else is', async () => {
  const box = packageBox();
  box.write('litter', '');
  await buildFails(box, '--git-cleaner=rm litter', '--git-debian-branch=other');
  expect((await buildFails(box, '--git-cleaner=exit 4')).stderr).toContain('failed with status 4');
  expect((await buildFails(box, '--git-cleaner=true')).stderr).toContain('litter');
  await build(box, '--git-cleaner=rm litter');
});

test('a preexport hook can fetch the orig', async () => {
  const box = packageBox();
  box.sh('git archive --prefix=fetched/ -o ../fetched.tar.gz upstream; git tag -d upstream/1.0');
  await build(box, area, '--git-preexport=cp ../fetched.tar.gz ../area/foo_1.0.orig.tar.gz');
  box.sh('cmp ../fetched.tar.gz ../area/foo_1.0.orig.tar.gz');
});

test('postexport comes before the orig, which follows a changelog that it replaced', async () => {
  const box = packageBox();
  box.sh('git mv debian/changelog debian/template; ln -s template debian/changelog; git add .; git commit -qm Link');
  const hook = '--git-postexport=test ! -e ../*.orig.* && sed -i 1s/foo/bar/ debian/changelog';
  const { stdout } = await build(box, area, hook, '--git-postbuild=echo $GBP_CHANGES_FILE', '-S');
  expect(box.sh('ls -A ../area')).toBe('bar_1.0.orig.tar.gz');
  expect(stdout).toContain('/area/bar_1.0-1_source.changes');
});

test.each(hooks)('after a failed %s hook, the next run gives the undisturbed result', async (hook) => {
  const box = untaggedBox();
  const { stderr } = await buildFails(box, area, '--git-tag', `--git-${hook}=false`);
  expect(stderr).toContain(`The ${hook} hook`);
  expect(box.git('tag', '-l', 'debian/*')).toBe(hook === 'posttag' ? 'debian/1.0-1' : '');
  const { stdout } = await build(box, area, '--git-tag', `--git-${hook}=echo mended`);
  expect(stdout).toContain('mended');
  expect([box.sh('ls -A ../area'), box.git('describe')]).toEqual(['foo_1.0.orig.tar.gz', 'debian/1.0-1']);
  expect((await buildFails(box, '--git-tag')).stderr).toContain('tag-exists');
});

test('plugins listen on the same events, after the shell hook', async () => {
  const box = untaggedBox();
  const events = hooks.toSpliced(4, 0, 'pretag');
  const listener = (name: string) => `'buildpackage:${name}': (e, { log }) => log.print('> ${name} ' + e.version)`;
  usePlugin(box, events.map(listener).join());
  const { stdout } = await build(box, area, '--git-tag', '--git-preexport=echo "> shell"');
  expect(stdout.match(/(?<=^> ).*/gm)).toEqual(['shell', ...events.map((name) => `${name} 1.0-1`)]);
});

test('a plugin sees the .changes file and refuses the tag, whichever way it is asked for', async () => {
  const box = untaggedBox();
  usePlugin(box, `'buildpackage:pretag': (event) => { throw new Error('not with ' + event.changesFile); }`);
  const builder = '--git-builder=touch ../foo_1.0-1_all.changes';
  const { stderr } = await buildFails(box, builder, '--git-tag', '--git-no-hooks');
  expect(stderr).toContain(`not with ${box.path('../foo_1.0-1_all.changes')}`);
  expect((await box.gbpFails('tag')).stderr).toContain('not with undefined');
  expect(box.git('tag', '-l', 'debian/*')).toBe('');
});
