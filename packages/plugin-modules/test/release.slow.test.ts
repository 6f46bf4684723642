import { hostname, userInfo } from 'node:os';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { smtpServer } from '../../../test/support/smtp.ts';
import { dependency, putRevision } from './support/ivy.ts';
import { diamond, pair, site } from './support/site.ts';

test('a release builds each changed module once, in order, and leaves the others', async () => {
  const { release, builds, edit, text, json } = diamond();
  await release('app');
  expect(builds()).toEqual(['base', 'left', 'right', 'app']);

  edit('left');
  const { modules } = await json('release', 'app', '--name', 'Plum');
  expect(builds()).toEqual(['left', 'app']);
  expect(modules).toMatchObject([
    { module: 'base', built: false, change: null },
    { module: 'left', built: true, change: 'its sources changed' },
    { module: 'right', built: false },
    { module: 'app', built: true, change: 'its dependency left changed' },
  ]);

  edit('base');
  await release('base');
  await release('app');
  expect(builds()).toEqual(['base', 'left', 'right', 'app']);
  expect(text('app')).not.toContain('base one');
});

test('a release has a timestamp, a tag, a number within its name, and a record', async () => {
  const { box, module, release, revisions, tags, json, newest } = site();
  const env = 'echo $GBP_MODULE_ORGANISATION $GBP_MODULE_VERSION $GBP_RELEASE_NAME $GBP_RELEASE_NUMBER';
  module('app', { settings: { build: `mkdir dist; ${env} >dist/app.txt`, category: 'web' } });
  // A clock ahead of ours makes all three fall into one second.
  box.write('repo/.gbp/clock/clock.ini', 'format = 1\n[clock]\nlast = 20991231235958\n');
  box.env.TZ = 'Asia/Tokyo';
  await release('app');
  await box.gbp('module', 'release', 'app', '--name', 'Quince "Q"; é');
  await release('app');

  const stamps = ['20991231235959', '21000101000000', '21000101000001'];
  expect(revisions('app')).toEqual(stamps.map((stamp) => `${stamp}-release`));
  expect(tags('app')).toEqual(stamps.map((stamp) => `Release-${stamp}`));
  expect(await json('list', 'app')).toMatchObject([
    { release: { name: 'Plum', number: 2 } },
    { release: { name: 'Quince "Q"; é', number: 1 } },
    { release: { name: 'Plum', number: 1 } },
  ]);
  expect(box.read(`${newest('app')}/app.txt`)).toBe('acme 21000101000001-release Plum 2\n');
  expect(await json('show', 'app')).toMatchObject({
    release: { tag: 'Release-21000101000001', builder: userInfo().username, host: hostname() },
    source: { commit: box.git('-C', 'app', 'rev-parse', 'HEAD') },
    category: 'web',
    artifacts: [{ file: 'app.txt', sha256: box.sh(`sha256sum <${newest('app')}/app.txt`).slice(0, 64) }],
  });
});

test('it builds what is committed, and leaves the working copy alone', async () => {
  const { box, release, text } = pair();
  box.write('app/text', 'not committed\n');
  box.cd('app');
  await release('app');
  box.cd('..');
  expect(text('app')).toEqual(['app one', 'base one']);
  expect(box.git('-C', 'app', 'status', '--porcelain')).toBe(' M text');
});

test('--update keeps the dependencies of the previous release, and refuses new ones', async () => {
  const { box, release, refused, edit, builds, text, describe, commit, json, revisions } = diamond();
  expect(await refused('app', '--update')).toContain('[nothing-to-update]');
  await release('app');
  const [first] = revisions('app');
  edit('base');
  await release('left');
  edit('app');
  builds();

  await release('app', '--update');
  expect(builds()).toEqual(['app']);
  expect(new Set(text('app'))).toEqual(new Set(['app two', 'base one', 'left one', 'right one']));
  expect((await json('show', 'app')).release).toMatchObject({ number: 2, updates: first });

  putRevision(box, 'extra', '1.0');
  describe('app', { needs: ['left', 'extra'] });
  commit('app');
  expect(await refused('app', '--update')).toMatch(/now needs acme#extra.*no such dependency/);
});

test('--branch applies to each module that has it, and the main line keeps its own history', async () => {
  const { box, release, refused, edit, builds, text } = diamond();
  await release('app');
  expect(await refused('app', '--branch', 'silver')).toContain('[source-branch-missing]');
  for (const name of ['app', 'left']) {
    box.git('-C', name, 'checkout', '-qb', 'silver');
    edit(name, 'silver');
  }
  builds();

  await release('app', '--branch', 'silver');
  expect(builds()).toEqual(['left', 'app']);
  expect(text('app')).toEqual(expect.arrayContaining(['app silver', 'left silver', 'right one']));

  await release('app', '--branch', 'master');
  expect(builds()).toEqual(['app']);
  expect(text('app').join()).not.toContain('silver');
});

test('a fixed revision is never rebuilt, and a newer match from elsewhere is a change', async () => {
  const { box, module, release, builds, edit, newest, text } = site();
  module('base');
  await release('base');
  const fixed = basename(newest('base'));
  putRevision(box, 'lib', '1.0.1');
  module('left', { needs: [dependency('base', fixed), dependency('lib', '1.0.+')] });
  module('app', { needs: [dependency('left', 'latest.release')] });
  edit('base');
  await release('app');
  expect(builds()).toEqual(['base', 'left', 'app']);

  putRevision(box, 'lib', '1.0.2');
  putRevision(box, 'lib', '1.1');
  await release('app');
  expect(builds()).toEqual(['left', 'app']);
  expect(text('left')).toEqual(['left one', 'base one', 'lib 1.0.2']);
  expect(box.read(`${newest('left')}/ivy.xml`)).toMatch(/rev="1.0.2" revConstraint="1.0.\+"/);
});

test('an integration has no name, tag or report, and no release takes it', async () => {
  const { box, release, edit, builds, revisions, tags, json, newest, text } = pair({ buildhost: 'other.example.org' });
  await box.gbp('module', 'integrate', 'app');
  expect(revisions('app')).toEqual([expect.stringMatching(/^\d{14}-integration$/)]);
  expect([...tags('app'), ...tags('base')]).toEqual([]);
  expect(await json('show', 'app')).toMatchObject({ status: 'integration', release: null, report: null });
  await box.gbp('module', 'integrate', 'app', '--if-changed');
  expect(builds()).toEqual(['base', 'app']);

  box.sh(`sed -i /buildhost/d ~/.release.conf`);
  await release('base');
  edit('base');
  await box.gbp('module', 'integrate', 'base');
  await release('app', '--no-recursive');
  expect(text('app')).toEqual(['app one', 'base one']);
  expect(box.read(`${newest('app')}/ivy.xml`)).toMatch(/rev="\d+-release"/);
});

test('a failed run resumes with its version, and neither builds nor mails twice', async () => {
  const inbox = await smtpServer();
  const { box, configure, release, refused, builds, revisions, tags } = diamond({
    smtp: inbox.address,
    mailto: 'qa@example.org',
  });
  configure('right', { test: 'test -e "$BOX/mended"', mailto: 'right@example.org' });

  expect(await refused('app')).toContain('The test command of right failed');
  expect(builds()).toEqual(['base', 'left', 'right']);
  expect(revisions('right')).toEqual([]);
  box.write('mended', '');
  await release('app');

  expect(builds()).toEqual(['right', 'app']);
  expect(revisions('app')).toEqual(revisions('base'));
  expect(tags('right')).toHaveLength(1);
  expect(inbox.mails).toMatchObject([{ to: ['right@example.org', 'qa@example.org'] }]);
  expect(inbox.mails[0]?.message).toMatch(/Subject: Release Plum of app is coming[^]*base: it is new/);
});

test('after a commit that mends the build, the rest gets a new version and no tag moves', async () => {
  const { box, configure, release, refused, builds, edit, tags, revisions } = pair();
  configure('app', { test: 'grep -q two text' });
  await refused('app');
  edit('app');
  await release('app');
  expect(builds()).toEqual(['base', 'app', 'app']);
  expect(revisions('app')).toHaveLength(1);
  expect(tags('app').map((tag) => box.git('-C', 'app', 'show', `${tag}:text`))).toEqual(['app one', 'app two']);
});

test('a run killed in a build or after its last rename ends as an undisturbed one does', async () => {
  const { box, configure, release, builds, revisions } = pair({ workspace: '$BOX/space' });
  configure('app', { test: 'test -e "$BOX/once" || { touch "$BOX/once"; kill -9 $PPID; }' });
  const kill = `if (module === 'app') process.kill(process.pid, 'SIGKILL')`;
  box.write(
    'killer.mjs',
    `export default { name: 'killer', apiVersion: 1, hooks: { 'module:postpublish': ({ module }) => { ${kill} } } }`,
  );
  box.usePlugin(box.path('killer.mjs'));
  const attempt = async () => (await box.run('gbp', ['module', 'release', 'app', '--name', 'Plum'])).exitCode;

  expect(await attempt()).toBe(137);
  expect(revisions('app')).toEqual([]);
  expect(await attempt()).toBe(137);
  await release('app');

  expect(builds()).toEqual(['base', 'app', 'app']);
  expect(revisions('app')).toEqual(revisions('base'));
  expect(box.sh('find repo space -name ".gbp-*" -o -name progress.json')).toBe('');
});

test('a second release of a module is refused while the first runs', async () => {
  const { box, module, release, revisions } = site();
  module('app', { settings: { test: 'gbp module release app --name Rival 2>"$BOX/said" || true' } });
  await release('app');
  expect(box.read('said')).toContain('[locked]');
  expect(revisions('app')).toHaveLength(1);
});

test('--jobs builds independent modules side by side, and keeps their output apart', async () => {
  const { configure, release, builds } = diamond();
  // Each waits for the other, so one at a time would time out.
  const meet = (other: string) =>
    `echo hello from $GBP_MODULE; touch "$BOX/$GBP_MODULE.here"; ` +
    `timeout 60 sh -c 'until test -e "$BOX/${other}.here"; do sleep 0.05; done' && echo bye from $GBP_MODULE`;
  configure('left', { test: meet('right') });
  configure('right', { test: meet('left') });
  const { stdout } = await release('app', '--jobs', '2');
  expect(builds().join()).toMatch(/^base,(left,right|right,left),app$/);
  expect(stdout).toContain('hello from left\nbye from left');
});

test('build scripts of their own are tagged, and exported from the tag', async () => {
  const { box, module, configure, release, tags, text, json } = site({ buildscripts: 'scripts' });
  box.sh(
    `git init -q scripts; cd scripts; echo 'mkdir dist; echo scripted >dist/app.txt' >build; git add .; git commit -qm Start`,
  );
  box.write('scripts/build', 'exit 1');
  configure('scripts', { giturl: box.path('scripts') });
  module('app', { settings: { build: 'sh "$GBP_BUILD_SCRIPTS/build"' } });
  await release('app');
  expect(text('app')).toEqual(['scripted']);
  expect(tags('scripts')).toEqual(tags('app'));
  expect((await json('show', 'app')).source.scripts).toBe(box.git('-C', 'scripts', 'rev-parse', 'HEAD'));
});

test('a dependency is built with its own build scripts', async () => {
  const { box, module, configure, release, tags, text, commit } = site();
  box.git('init', '-q', 'scripts');
  box.write('scripts/build', 'mkdir dist; echo scripted >dist/base.txt');
  commit('scripts');
  configure('scripts', { giturl: box.path('scripts') });
  module('base', { settings: { buildscripts: 'scripts', build: 'sh "$GBP_BUILD_SCRIPTS/build"' } });
  module('app', { needs: ['base'] });
  await release('app');
  expect(text('app')).toEqual(['app one', 'scripted']);
  expect(tags('scripts')).toEqual(tags('app'));
});

test('a module in CVS and one behind a Git URL are tagged where they live', async () => {
  const { box, module, describe, configure, build, release, builds, text, tags, newest } = site();
  const cvs = `cvs -Q -d "${box.path('cvsroot')}"`;
  describe('base', {});
  box.sh(`echo 'base one' >base/text; ${cvs} init; cd base; ${cvs} import -m Start base vendor start`);
  configure('base', { cvsroot: box.path('cvsroot'), cvspath: 'base', build });
  module('app', { needs: ['base'], settings: { giturl: `file://${box.path('app')}` } });
  await release('app');
  await release('app');
  expect(builds()).toEqual(['base', 'app', 'app']);

  box.sh(`${cvs} checkout -d copy base; cd copy; echo 'base two' >text; cvs -Q commit -m 'Say two'`);
  await release('app');
  expect(text('app')).toEqual(['app one', 'base two']);
  expect(box.sh(`${cvs} rlog -h base`)).toContain(tags('app').at(-1));
  expect(box.read(`${newest('base')}/release-report.html`)).toContain('Say two');
});

test('--dry-run names each step and changes nothing', async () => {
  const { box, release, snapshot } = pair({ mailto: 'qa@example.org', mailprg: 'false', workspace: '$BOX/space' });
  const before = snapshot();
  const { stdout } = await release('app', '--dry-run');
  await box.gbp('module', 'integrate', 'app', '--dry-run');
  expect(stdout).toMatch(
    /Would mail qa@[^]*Would tag .*base[^]*Would build app[^]*Would publish acme#app;\d+-release as Plum 1/,
  );
  expect(snapshot()).toBe(before);
  expect(box.exists('repo') || box.exists('space')).toBe(false);
});

test('paths with spaces and accents, --conf and files as editors save them change nothing', async () => {
  const box = sandbox();
  box.write('équipe un/.keep', '');
  box.cd('équipe un');
  box.env.LC_ALL = 'C';
  const { module, commit, conf, text, newest } = site({}, box);
  module('base');
  module('app', { needs: ['base'] });
  const xml = `\ufeff<?xml version="1.0" encoding="UTF-16"?>\n<!-- © é -->${box.read('app/ivy.xml')}`;
  box.write(
    'app/ivy.xml',
    Buffer.from(xml.replaceAll('\n', '\r\n').replace('<publications>', '<!-- für --><publications>'), 'utf16le'),
  );
  commit('app');
  box.sh(`sed 's/$/\\r/' "${conf}" >other.conf; rm "${conf}"`);
  await box.gbp('module', 'release', 'app', '--name', 'Plum', '--conf', 'other.conf');
  expect(text('app')).toEqual(['app one', 'base one']);
  expect(box.read(`${newest('app')}/ivy.xml`)).toMatch(/encoding="UTF-8"[^]*für/);
});
