import { hostname, userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { dependency, putRevision } from './support/ivy.ts';
import { pair, site, type ModuleOptions, type Site } from './support/site.ts';

const current = 'inst/app/uat/current';
const install = ({ box }: Site, ...args: string[]) => box.gbp('module', 'install', 'app', '--env', 'uat', ...args);
const refused = async ({ box }: Site, ...args: string[]) =>
  (await box.gbpFails('module', 'install', 'app', '--env', 'uat', ...args)).stderr;

/** A module whose one artifact is a zip of these files. */
function withResources(files: Record<string, string | Buffer>, options: ModuleOptions = {}): ModuleOptions {
  return {
    ...options,
    body: '<publications><artifact name="resources" type="zip"/></publications>',
    files: Object.fromEntries(Object.entries(files).map(([name, content]) => [`res/${name}`, content])),
    settings: { build: 'mkdir dist; cd res; zip -qry ../dist/resources.zip .', ...options.settings },
  };
}

test('an install brings the dependencies, runs its step, keeps a log and is recorded', async () => {
  const made = pair();
  const { box, configure, release, json, revisions } = made;
  configure('app', { install: 'cat lib/base.txt; echo $GBP_INSTALL_ENV $GBP_MODULE_VERSION $GBP_INSTALL_DIR >made' });
  await release('app');
  const [revision] = revisions('app');

  const result = await json('install', 'app', '--env', 'uat');

  expect(box.sh(`ls ${current}/lib | xargs`)).toBe('app.txt base.txt');
  expect(box.read(`${current}/made`)).toBe(`uat ${revision} ${box.path(current)}\n`);
  expect(box.read(result.log)).toMatch(/Installing acme#app[^]*\nbase one\n.* is now /);
  const record = { revision, environment: 'uat', host: hostname(), installer: userInfo().username, time: result.time };
  expect((await json('show', 'app')).installed).toMatchObject([record]);
  expect((await box.gbp('module', 'list')).stdout).toMatch(new RegExp(`acme#app .* Plum 1 .* uat on ${hostname()}`));
});

test('the most specific property wins, and the shared module of the category comes along', async () => {
  const made = site({ properties: '$BOX/site', 'shared.web': 'tomcat' });
  const { box, module, release } = made;
  const layers = ['defaults', 'web', 'app', 'uat', hostname().toLowerCase()];
  const from = (index: number, value: string) =>
    layers
      .slice(index)
      .map((_, later) => `p${index + later}=${value}\n`)
      .join('');
  const own = { 'app.conf': '@p0@ @p1@ @p2@ @p3@ @p4@ @url@ @release.name@ @@kept@@ me@example.org\n' };
  module(
    'tomcat',
    withResources(
      { 'install/web.properties': from(1, 'category'), 'server.xml': '@p3@' },
      { settings: { install: 'echo tomcat >>../order' } },
    ),
  );
  module(
    'app',
    withResources(
      {
        ...own,
        'install/app.properties': `${from(2, 'module')}url=//\${p3}/\${module.name}`,
        'install/uat.properties': from(3, 'env'),
        'install/prod.properties': 'p0=@prod@',
      },
      { needs: ['tomcat'], settings: { category: 'web', install: 'echo app >>order' } },
    ),
  );
  box.write('site/defaults.properties', from(0, 'default'));
  box.write(`site/${layers[4]}.properties`, from(4, 'host'));
  await release('app');
  box.write('tomcat/res/server.xml', 'newer than app');
  made.commit('tomcat');
  await release('tomcat');

  await install(made);

  expect(box.read(`${current}/app.conf`)).toBe(
    'default category module env host //env/app Plum @kept@ me@example.org\n',
  );
  expect(box.read(`${current}/shared/server.xml`)).toBe('env');
  expect(box.read(`${current}/order`)).toBe('tomcat\napp\n');
  expect(box.sh(`ls ${current}/lib | xargs`)).toBe('acme-tomcat-resources.zip resources.zip');
});

test('a failed install leaves the old version in place, and no trace but its log', async () => {
  const made = site();
  const { box, module, commit, release, configure, newest, json } = made;
  module('app', withResources({ 'app.conf': 'port=@port@\n', 'install/defaults.properties': 'port=80' }));
  await release('app');
  await install(made);
  const state = async () => [
    box.sh('find inst ! -name "*.log" -printf "%p %l\\n" | sort'),
    (await json('show', 'app')).installed,
  ];
  const before = await state();

  box.write('app/res/app.conf', 'port=@port@\nhost=@prot@ @other@\n');
  commit('app');
  await release('app');
  expect(await refused(made)).toMatch(/app.conf:2: .*@prot@; did you mean @port@[^]*@other@/);
  box.write('site/app.properties', 'prot=1\nother=2');
  configure('app', { properties: '$BOX/site', install: 'echo no room; exit 3' });
  expect(await refused(made)).toContain('The install step of app failed with status 3');
  box.sh(`echo more >>${newest('app')}/resources.zip`);
  expect(await refused(made)).toContain('[checksum-mismatch]');

  expect(await state()).toEqual(before);
  expect(box.read(`${current}/app.conf`)).toBe('port=80\n');
  expect(box.sh('cat inst/app/uat/logs/*')).toMatch(/no room\n.*Failed: The install step/);
});

test('a killed install leaves the old version, and the next one clears up', async () => {
  const made = pair();
  const { box, release, edit, configure, revisions } = made;
  await release('app');
  await install(made);
  edit('app');
  await release('app');
  configure('app', { install: 'test -e "$BOX/once" || { touch "$BOX/once"; kill -9 $PPID; }' });

  expect((await box.run('gbp', ['module', 'install', 'app', '--env', 'uat'])).exitCode).toBe(137);
  expect(box.read(`${current}/lib/app.txt`)).toContain('app one');
  await install(made);

  expect(box.read(`${current}/lib/app.txt`)).toContain('app two');
  expect(box.sh('cd inst/app/uat; ls -A . versions | xargs')).toBe(
    `.: current logs versions versions: ${revisions('app').join(' ')}`,
  );
});

test("a rollback runs the shared module's command too", async () => {
  const made = site({ 'shared.web': 'tomcat' });
  const { box, module, release } = made;
  module('tomcat', { settings: { rollback: 'cat lib/tomcat.txt >>"$BOX/rolled"' } });
  module('app', { settings: { category: 'web', rollback: 'cat lib/app.txt >>"$BOX/rolled"' } });
  await release('tomcat');
  await release('app');
  await install(made);
  await install(made);
  await install(made, '--rollback');
  expect(box.read('rolled')).toBe('tomcat one\napp one\n');
});

test('--version chooses, and --rollback goes back one install at a time', async () => {
  const made = pair();
  const { box, release, edit, configure, revisions, json, snapshot } = made;
  configure('app', { rollback: 'head -1 lib/app.txt >>"$BOX/rolled"' });
  const installed = () => box.read(`${current}/lib/app.txt`).split('\n')[0];
  await release('app');
  edit('app');
  await release('app');
  const [first = '', second] = revisions('app');
  expect(await refused(made, '--rollback')).toContain('nothing installed');
  expect(await refused(made, '--version', '9')).toContain(`one of ${second}, ${first}`);

  await install(made, '--version', first);
  await install(made);
  await install(made, '--version', `Release-${first.slice(0, 14)}`);
  const before = snapshot();
  await install(made, '--dry-run');
  await install(made, '--rollback', '--dry-run');
  expect(snapshot()).toBe(before);

  await install(made, '--rollback');
  expect(installed()).toBe('app two');
  await install(made, '--rollback');
  expect(installed()).toBe('app one');
  expect(await refused(made, '--rollback')).toContain('[nothing-to-roll-back]');
  expect(box.read('rolled')).toBe('app two\napp one\n');
  expect((await json('show', 'app')).installed).toMatchObject([{ revision: first, action: 'rollback' }]);
  expect(await json('show', 'app', '--version', first)).toMatchObject({ revision: first, history: { length: 3 } });
});

test('a host takes only the environments that name it', async () => {
  const made = pair({ uathosts: 'uat?.example.org', testhosts: `${hostname().slice(0, 1)}*` });
  await made.release('app');
  expect(await refused(made)).toContain('may not take app for uat; only uat?.example.org may');
  expect(made.box.exists('inst')).toBe(false);
  await made.box.gbp('module', 'install', 'app', '--env', 'test');
  expect(made.box.exists('inst/app/test/current/lib/app.txt')).toBe(true);
});

test("a folder of the user's named current is never replaced", async () => {
  const made = pair();
  await made.release('app');
  made.box.write(`${current}/precious`, 'mine');
  expect(await refused(made)).toContain('[current-not-a-link]');
  expect(made.box.read(`${current}/precious`)).toBe('mine');
});

test('dependencies for tests alone stay out, and plugins hear of the install', async () => {
  const made = site();
  const { box, module, release, text } = made;
  putRevision(box, 'junit', '4');
  module('app', {
    body: '<configurations><conf name="runtime"/><conf name="test"/></configurations><publications><artifact type="txt"/></publications>',
    needs: [dependency('junit', '4', 'conf="test->default"')],
  });
  const listener = '(event, { log }) => log.info(`heard ${event.action} ${event.module} ${event.environment}`)';
  box.write('hear.mjs', `export default { name: 'hear', apiVersion: 1, hooks: { 'module:postinstall': ${listener} } }`);
  box.usePlugin(box.path('hear.mjs'));
  await release('app');
  expect(text('app')).toContain('junit 4');
  expect((await install(made)).stdout).toContain('heard install app uat');
  expect(box.sh(`ls ${current}/lib`)).toBe('app.txt');
});

test('a rollback that fails after its switch is finished by the next, which goes back no further', async () => {
  const made = site();
  const { box, release, edit, json } = made;
  made.module('app');
  for (const word of ['first', 'second', 'third']) {
    edit('app', word);
    await release('app');
    await install(made);
  }
  const listener = "() => { if (process.env.FAIL) throw new Error('no'); }";
  box.write('fail.mjs', `export default { name: 'fail', apiVersion: 1, hooks: { 'module:postinstall': ${listener} } }`);
  box.usePlugin(box.path('fail.mjs'));
  box.env.FAIL = '1';
  await refused(made, '--rollback');
  delete box.env.FAIL;

  expect((await install(made, '--rollback')).output).toContain('going back no further');
  expect(box.read(`${current}/lib/app.txt`)).toBe('app second\n');
  expect((await json('show', 'app', '--version', made.revisions('app')[1] ?? '')).history).toHaveLength(2);
  await install(made, '--rollback');
  expect(box.read(`${current}/lib/app.txt`)).toBe('app first\n');
});

test('a resources zip keeps modes and links, and cannot reach outside or pass the limits', async () => {
  const made = site();
  const { box } = made;
  const publish = (revision: string, script: string) => {
    putRevision(box, 'app', revision, { body: '<publications><artifact type="zip"/></publications>', files: [] });
    box.sh(
      `mkdir -p z${revision}/in; cd z${revision}/in; zip="${box.path(`repo/acme/app/${revision}/app.zip`)}"; ${script}`,
    );
  };
  publish(
    '1',
    'mkdir bin; echo "echo @install.env@" >bin/démarre; chmod 555 bin/*; ln -s bin/démarre run; zip -qry "$zip" .',
  );
  await install(made);
  expect(box.sh(`${current}/run`)).toBe('uat');
  box.env.GBPTS_MAX_ENTRIES = '2';
  expect(await refused(made)).toContain('[archive-too-big]');
  delete box.env.GBPTS_MAX_ENTRIES;

  publish('2', 'touch ../outside; zip -q "$zip" ../outside');
  expect(await refused(made)).toContain('../outside lies outside');
  publish('3', 'ln -s . here; ln -s here/.. up; zip -qy "$zip" here up');
  expect(await refused(made)).toContain('the link up leads outside');
  publish('4', 'echo not a zip >"$zip"');
  expect(await refused(made)).toContain('[bad-resources-zip]');
  expect(box.sh('ls inst/app/uat/versions')).toBe('1');
});
