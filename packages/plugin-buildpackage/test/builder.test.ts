import { expect, test } from 'vitest';
import { buildSourceTree, checkBuilder } from '@gbp-ts/plugin-buildpackage/api';
import { addPatch, area, bareMachine, build, buildFails, configure, contextIn, packageBox } from './support.ts';
import { standIn, untaggedBox } from './support.ts';

const dpkg = ['--git-builder=dpkg-buildpackage', '-us', '-uc', '-d'];

test('the default builder is debuild -i -I, and other arguments reach it untouched', async () => {
  const box = packageBox();
  const debuild = standIn(box, 'debuild');
  const args = ['-us', '-DFoo=a b', "it's", '$(touch x)', '', '--', '-v1.0', '--hook=x --git-tag'];
  await box.gbp('buildpackage', ...args);
  expect(debuild.args()).toEqual(['-i', '-I', ...args]);
  expect(debuild.env()).toContain(`GBP_BUILD_DIR=${box.cwd}`);
});

test('without debuild it uses dpkg-buildpackage, and says so', async () => {
  const box = packageBox();
  bareMachine(box);
  expect((await box.gbpFails('buildpackage')).stderr).toContain('apt-get install dpkg-dev');
  const builder = standIn(box, 'dpkg-buildpackage');
  expect((await box.gbp('buildpackage', '-S')).stdout).toMatch(/debuild .* is not installed/);
  expect(builder.args()).toEqual(['-i', '-I', '-S']);
});

test('one check reports all that is wrong, and nothing runs', async () => {
  const box = packageBox();
  box.sh('git checkout -qb topic; git tag -d upstream/1.0; echo x >>foo');
  const before = box.snapshot();
  const { stderr } = await box.gbpFails(
    ...['buildpackage', '--git-builder=no-such-builder', '--git-postbuild=no-such-checker $GBP_CHANGES_FILE', area],
    ...['--git-tag', '--git-sign-tags', '--git-keyid=nobody@example.org'],
  );
  expect(stderr.match(/(?<=\[)[a-z-]+(?=\]$)/gm)?.sort()).toEqual([
    ...['missing-program', 'missing-program', 'signing-key-missing', 'tag-exists', 'unclean-tree'],
    ...['upstream-tag-missing', 'wrong-branch'],
  ]);
  expect([box.snapshot(), box.sh('ls -A ..')]).toEqual([before, 'foo']);
});

test('the branch and tree checks can be turned off', async () => {
  const box = packageBox();
  box.git('checkout', '-qb', 'topic');
  await build(box, '--git-debian-branch=topic');
  await build(box, '--git-ignore-branch');
  box.write('new', '');
  expect((await buildFails(box, '--git-ignore-branch')).stderr).toMatch(/new \(untracked\)\n.*--git-ignore-new/);
  await build(box, '--git-ignore-new');
});

test('a build lists what it made, and --git-json adds checksums', async () => {
  const box = untaggedBox();
  const { stdout } = await box.gbp('buildpackage', ...dpkg, area, '--git-tag', '--git-json=../made.json');
  const made = JSON.parse(box.read('../made.json'));
  expect(made).toMatchObject({
    format: 1,
    source: 'foo',
    version: '1.0-1',
    tag: 'debian/1.0-1',
    exportDirectory: null,
  });
  expect(made.commit).toBe(box.git('rev-parse', 'HEAD'));
  expect(made.changesFile).toBe(box.sh('realpath ../area/*.changes'));
  const sums = made.files.map(({ sha256, name }: Record<string, string>) => `${sha256}  ${name}`);
  expect(sums.sort()).toEqual(box.sh('cd ../area; sha256sum *').split('\n').sort());
  expect(stdout).toMatch(/Built foo 1.0-1\n[^]* {2}..\/area\/foo_1.0-1_all.deb\n[^]* {2}tag debian\/1.0-1\n$/);
});

test('GBP_CHANGES_FILE is the file that this build wrote', async () => {
  const box = packageBox({ version: '2:1.0-1' });
  box.sh('touch ../foo_1.0-1_$(dpkg --print-architecture).changes');
  const hook = '--git-postbuild=echo "changes: $GBP_CHANGES_FILE"';
  const { stdout } = await box.gbp('buildpackage', ...dpkg, '--build=all', hook);
  expect(stdout).toContain(`changes: ${box.path('../foo_1.0-1_all.changes')}`);
  expect((await build(box, '--git-ignore-new', '-S', hook)).stdout).toContain('/foo_1.0-1_source.changes');
});

test("another package's results in the same directory are not ours", async () => {
  const box = packageBox();
  const builder = '--git-builder=cd ..; touch foo_1.0-1_source.changes foo_1.0-11_all.changes bar_1.0-1_all.changes';
  await build(box, builder, '--git-json=../made.json');
  expect(JSON.parse(box.read('../made.json')).changesFile).toBe(box.path('../foo_1.0-1_source.changes'));
});

test('a dry run prints the plan and changes nothing', async () => {
  const box = untaggedBox();
  const before = box.snapshot() + box.sh('find .. | sort');
  const hooks = ['cleaner', 'postexport', 'postbuild', 'posttag'].map((hook) => `--git-${hook}=touch ${hook}`);
  const options = [area, '--git-export=WC', '--git-tag', '--git-pristine-tar-commit', '--git-json=made.json', ...hooks];
  const { stdout } = await build(box, '--git-dry-run', ...options, '-us');
  const plan = [
    ...['run: touch cleaner', "export 'WC' to ../area/foo-tmp", 'run: touch postexport'],
    ...["create ../area/foo_1.0.orig.tar.gz from 'upstream/1.0'", 'store foo_1.0.orig.tar.gz', 'run: true -us'],
    ...['run: touch postbuild', 'tag \\w+ as debian/1.0-1', 'run: touch posttag', 'remove ../area/foo-1.0'],
  ];
  expect(stdout).toMatch(new RegExp(plan.map((step) => `Would ${step}`).join('[^]*')));
  expect(box.snapshot() + box.sh('find .. | sort')).toBe(before);
});

test('patches that a failed build left applied are recognised, and the remedy works', async () => {
  const box = packageBox();
  addPatch(box);
  await buildFails(box, '--git-builder=dpkg-source --before-build . && false');
  const { stderr } = await buildFails(box);
  expect(stderr).toMatch(/Patches are still applied.*comment.patch/);
  expect(stderr).not.toContain('uncommitted');
  box.write('mine', '');
  expect((await buildFails(box)).stderr).toMatch(/patches-applied[^]*uncommitted changes: mine \(untracked\)\n/);
  box.sh(`rm mine; ${/dpkg-source .*/.exec(stderr)?.[0]}`);
  await build(box);
});

test('options that were probably meant otherwise get a hint', async () => {
  const box = packageBox();
  const builder = standIn(box, 'builder');
  const passed = ['--pristine-tar', '--no-purge', '--compression=xz'];
  const { stderr } = await build(box, '--git-builder=builder', ...passed, '--git-export=INDEX', '--git-dist=trixie');
  expect(builder.args()).toEqual(passed);
  expect(stderr).toMatch(
    /write --git-pristine-tar\n.*write --git-no-purge\n.*--git-export has no.*\n.*--git-dist has no/,
  );
  expect((await buildFails(box, '--git-json=src')).stderr).toContain('needs a file');
  expect((await buildFails(box, '--git-export-dir=foo')).stderr).toContain('needs a directory');
  expect((await buildFails(box, '--git-retag')).exitCode).toBe(3);
  expect((await buildFails(box, '--git-overlay')).stderr).toContain('needs --git-export-dir');
});

test('GBP_SAFE ignores the builders and hooks of tracked configuration, and not those of the user', async () => {
  const box = untaggedBox();
  const debuild = standIn(box, 'debuild');
  const keys = ['builder', 'cleaner', 'preexport', 'postexport', 'prebuild', 'postbuild', 'posttag'];
  configure(box, `sbuild = True\n${keys.map((key) => `${key} = touch ${box.root}/ran`).join('\n')}`);
  box.write('.git/gbp.conf', '[buildpackage]\nprebuild = echo my own hook\n');
  box.env.GBP_SAFE = '1';
  const { stdout, stderr } = await box.gbp('buildpackage', area, '--git-tag');
  expect([box.exists(`${box.root}/ran`), debuild.ran()]).toEqual([false, true]);
  expect(stdout).toContain('my own hook');
  expect(stderr).toContain("ignoring 'builder'");
});

test('--git-notify announces success and failure; auto needs a desktop', async () => {
  const box = packageBox();
  bareMachine(box);
  expect((await build(box, '--git-notify=on')).stderr).toContain('libnotify-bin');
  const notifier = standIn(box, 'notify-send', 'test -z "$BROKEN"');
  await build(box);
  box.env.DISPLAY = ':99';
  await build(box, '--git-notify=off');
  expect(notifier.ran()).toBe(false);
  await build(box);
  expect(notifier.args().slice(-2)).toEqual(['Build succeeded', 'foo 1.0-1']);
  await buildFails(box, '--git-builder=false');
  expect(notifier.args()).toContain('Build failed');
  box.env.BROKEN = '1';
  await build(box);
  expect((await buildFails(box, '--git-notify=on')).stderr).toContain('notification-failed');
});

test('another plugin can build an unpacked tree and learn its files', async () => {
  const box = packageBox({ version: '1.0' });
  const { context } = await contextIn(box);
  await expect(checkBuilder(context, { kind: 'plain', command: 'no-such-builder' })).rejects.toThrow('no-such-builder');
  const built = await buildSourceTree(context, '.', { kind: 'plain', command: 'dpkg-source -q -I', args: ['-b', '.'] });
  expect(built).toEqual({ changesFile: undefined, files: [box.path('../foo_1.0.dsc'), box.path('../foo_1.0.tar.xz')] });
});

test("a switch with three states takes git's words too, as gbp does not refuse them", async () => {
  const box = packageBox();
  const notifier = standIn(box, 'notify-send');
  configure(box, 'builder = true\nnotify = never\ncolor = always');
  expect((await box.gbp('buildpackage')).stdout).toContain('\x1b[');
  expect(notifier.ran()).toBe(false);
});
