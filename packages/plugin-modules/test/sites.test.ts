import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { fillTokens } from '../src/install/tokens.ts';
import { readXml } from '../src/xml.ts';
import { dependency, ivyFile } from './support/ivy.ts';
import { site } from './support/site.ts';

/** Serves the sandbox's files, and gives their address. */
async function serve(box: Sandbox) {
  const server = createServer(({ url = '' }, response) =>
    box.exists(`.${url}`) ? response.end(readFileSync(box.path(`.${url}`))) : response.writeHead(404).end(),
  );
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

test('entities are expanded where they count, within a limit', () => {
  const read = (subset: string, body: string) => readXml(Buffer.from(`<!DOCTYPE a [${subset}]>${body}`), 'file');
  const root = read(`<!-- it's --><!ENTITY v '1"]>'><!ENTITY d '<d r="&v;"/>'>`, '<a>&d;<![CDATA[&v;]]></a>');
  expect([root.children[0].attributes.r, root.text]).toEqual(['1"]>', '&v;']);
  const doubling = Array.from({ length: 40 }, (_, level) => `<!ENTITY e${level + 1} "&e${level};&e${level};">`);
  expect(() => read(`<!ENTITY e0 "text">${doubling.join('')}`, '<a>&e40;</a>')).toThrow('grow past');
  expect(() => read('<!ENTITY e "&e;">', '<a>&e;</a>')).toThrow('refers to itself');
});

test('a token can be escaped for its file', () => {
  const { bytes } = fillTokens(Buffer.from('@a:xml@ @a:shell@ @a:json@ @@a:xml@@'), new Map([['a', '<"$x">']]));
  expect(String(bytes)).toBe(`&lt;&quot;$x&quot;&gt; '<"$x">' <\\"$x\\"> @a:xml@`);
});

test("a module in a subdirectory builds on a site's repositories, and is published under its patterns and statuses", async () => {
  const { box, configure, commit, build, release, text, newest, revisions } = site({ ivysettings: '$BOX/site.xml' });
  const address = await serve(box);
  const put = (path: string, content: string) => {
    box.write(path, content);
    box.write(`${path}.sha1`, createHash('sha1').update(content).digest('hex'));
  };
  const id = (name: string) => `<groupId>org.example</groupId><artifactId>${name}</artifactId>`;
  const allExcluded = '<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>';
  const poms = {
    parent: `<properties><v>1</v></properties><dependencyManagement><dependencies><dependency>${id('deep')}<version>\${v}</version></dependency></dependencies></dependencyManagement>`,
    lib: `<parent>${id('parent')}<version>1</version></parent><dependencies><dependency>${id('deep')}${allExcluded}</dependency><dependency>${id('absent')}<version>1</version><scope>test</scope></dependency></dependencies>`,
    deep: `<dependencies><dependency>${id('absent')}<version>1</version></dependency></dependencies>`,
  };
  for (const [name, body] of Object.entries(poms))
    put(`m2/org/example/${name}/1/${name}-1.pom`, `<project>${body}</project>`);
  for (const file of ['lib/1/lib-1.jar', 'lib/1/lib-1-sources.jar', 'deep/1/deep-1.jar'])
    put(`m2/org/example/${file}`, `${file}\n`);
  box.write('m2/org/example/lib/maven-metadata.xml', '<metadata><versions><version>1</version></versions></metadata>');
  for (const [revision, status] of Object.entries({ 1: 'gold', 2: 'bronze' })) {
    put(`repo/old/ivy-${revision}.xml`, ivyFile('old', '', `revision="${revision}" status="${status}"`));
    put(`repo/old/old-${revision}.jar`, `old ${revision}\n`);
  }
  box.write(
    'site.xml',
    `<ivysettings><settings defaultResolver="all"/><statuses><status name="gold"/><status name="bronze"/></statuses>
    <resolvers><chain name="all"><filesystem name="own"><ivy pattern="\${ivy.settings.dir}/repo/[module]/ivy-[revision].xml"/>
    <artifact pattern="\${ivy.settings.dir}/repo/[module]/[artifact]-[revision](-[classifier]).[ext]"/></filesystem>
    <ibiblio name="m2" m2compatible="true" root="${address}/m2"/></chain></resolvers></ivysettings>`,
  );
  box.git('init', '-q', 'all');
  box.write(
    'all/common.xml',
    '<project><condition property="old" value="latest.gold"><not><isset property="x"/></not></condition></project>',
  );
  box.write('all/app/build.xml', '<project><import file="../common.xml"/></project>');
  box.write('all/app/text', 'app\n');
  const lib =
    '<dependency org="org.example" name="lib" rev="1+" conf="default"><artifact name="lib" m:classifier="sources"/></dependency>';
  const publications = '<publications><artifact type="txt"/><artifact type="txt" m:classifier="notes"/></publications>';
  box.write(
    'all/app/ivy.xml',
    ivyFile('app', `${publications}<dependencies>${lib}${dependency('old', '${old}')}</dependencies>`),
  );
  commit('all');
  configure('app', {
    giturl: box.path('all'),
    subdirectory: 'app',
    build: `${build}; echo notes >dist/app-1.0-notes.txt`,
  });

  await release('app');

  expect(text('app')).toEqual(['app', 'deep/1/deep-1.jar', 'lib/1/lib-1-sources.jar', 'old 1']);
  expect(box.read(`${newest('app')}/app-notes.txt`)).toBe('notes\n');
  expect(box.read(`repo/app/ivy-${revisions('app')[0]}.xml`)).toContain('status="gold"');
  await box.gbp('module', 'install', 'app', '--env=test');
  expect(box.sh('ls inst/app/test/current/lib | xargs')).toBe('app-notes.txt app.txt deep.jar lib-sources.jar old.jar');
});

test('a module with no ivy.xml is found by the artifacts that a dependency names', async () => {
  const { box, module, release, text } = site({ ivysettings: '$BOX/site.xml' });
  box.write(
    'site.xml',
    `<ivysettings><settings defaultResolver="flat"/><resolvers><filesystem name="flat">
    <artifact pattern="\${ivy.settings.dir}/flat/[artifact]-[revision].[ext]"/></filesystem></resolvers></ivysettings>`,
  );
  for (const file of ['flat/core-1.zip', 'flat/core-2.zip', 'repo/acme/ours/1/data.zip', 'web/far.zip'])
    box.write(file, `${file}\n`);
  const need = (name: string, rev: string, artifact: string) =>
    `<dependency name="${name}" rev="${rev}"><artifact type="zip" ${artifact}/></dependency>`;
  const far = need('far', '1', `name="far" url="${await serve(box)}/web/far.zip"`);
  module('app', { needs: [need('kit', '[1,)', 'name="core"'), need('ours', '1', 'name="data"'), far] });

  await release('app');

  expect(text('app')).toEqual(['app one', 'flat/core-2.zip', 'repo/acme/ours/1/data.zip', 'web/far.zip']);
});

test('an install keeps to the main line, shows its output live, and reads a classifier that no file name has', async () => {
  const { box, module, release, edit, newest } = site();
  const install = 'echo Migrating | tr M m; until test -e "$BOX/seen"; do sleep 0.1; done';
  module('app', {
    settings: {
      install,
      test: `echo '<testsuite><testcase name="adds"><failure message="no"/></testcase></testsuite>' >r.xml`,
    },
  });
  expect((await release('app')).stderr).toMatch(/1 of the 1 tests of app failed:\s+adds: no/);
  // Earlier versions published such an artifact under its bare name.
  box.sh(
    `cd ${newest('app')}; sed -i 's/type="txt"/& m:classifier="x"/' ivy.xml; sed -i '/^ivy.xml/d' module-record.ini; rm ivy.xml.sha1`,
  );
  box.git('-C', 'app', 'checkout', '-qb', 'trial');
  edit('app');
  await release('app', '--branch=trial');
  const installed = async (flags: string) => {
    const watch = 'until grep -q migrating log || ! kill -0 $!; do sleep 0.1; done; touch seen; wait $!';
    await box.run('bash', ['-c', `: >log; gbp module install app --env=prod ${flags} >log 2>&1 & ${watch}`]);
    return box.read('inst/app/prod/current/lib/app.txt');
  };

  expect(await installed('')).toBe('app one\n');
  expect(await installed('--branch=trial')).toBe('app two\n');
});

test("'retrieve' gives each configuration the revisions that it resolves to, also in an update", async () => {
  const { box, module, release, text, edit } = site();
  for (const revision of ['1', '2']) {
    box.write(`repo/acme/api/${revision}/ivy.xml`, ivyFile('api', '', `revision="${revision}" status="release"`));
    box.write(`repo/acme/api/${revision}/api.jar`, `api ${revision}\n`);
  }
  const options = (retrieve: string) => ({
    body: '<configurations><conf name="old"/><conf name="new"/></configurations><publications><artifact type="txt"/></publications>',
    needs: [
      '<dependency name="api" rev="1" conf="old->default"/>',
      '<dependency name="api" rev="2" conf="new->default"/>',
    ],
    settings: { retrieve, build: 'mkdir dist; grep -r api jars | sort >dist/$GBP_MODULE.txt' },
  });
  module('app', options('jars/[conf]/[artifact](-[classifier]).[ext]'));
  module('flat', options('jars/[artifact]-[revision].[ext]'));
  module('one', options('jars/[artifact].[ext]'));

  const { stderr } = await release('app');
  edit('app');
  await release('app', '--update');
  await release('flat');
  await release('one');

  expect(stderr).not.toContain('evicted');
  expect(stderr.match(/Not verified.*/g)).toEqual([expect.stringContaining('api.jar of acme#api;2')]);
  expect(text('app')).toEqual(['jars/new/api.jar:api 2', 'jars/old/api.jar:api 1']);
  expect(text('flat')).toEqual(['jars/api-1.jar:api 1', 'jars/api-2.jar:api 2']);
  expect(text('one')).toEqual(['jars/api.jar:api 2']);
});

test.each(['../[artifact].[ext]', 'lib', 'lib/[config]/[artifact].[ext]'])(
  "'retrieve: %s' is refused",
  async (retrieve) => {
    const { module, refused, tags } = site();
    module('app', { settings: { retrieve } });

    expect(await refused('app')).toContain('retrieve');
    expect(tags('app')).toEqual([]);
  },
);

test('an update keeps all the revisions that the conflict manager kept', async () => {
  const { box, module, release, text, edit } = site();
  for (const revision of ['1', '2']) {
    box.write(`repo/acme/api/${revision}/ivy.xml`, ivyFile('api', '', `revision="${revision}" status="release"`));
    box.write(`repo/acme/api/${revision}/api.jar`, `api ${revision}\n`);
  }
  module('app', { needs: [dependency('api', '1'), dependency('api', '2'), '<conflict manager="all"/>'] });
  await release('app');
  edit('app');

  await release('app', '--update');

  expect(text('app').sort()).toEqual(['api 1', 'api 2', 'app two']);
});

test('a classifier on the dependency itself gives that jar alone', async () => {
  const { box, module, release, text } = site({ ivysettings: '$BOX/site.xml' });
  box.write(
    'site.xml',
    `<ivysettings><settings defaultResolver="m2"/><resolvers>
    <ibiblio name="m2" m2compatible="true" root="file://${box.path('m2')}"/></resolvers></ivysettings>`,
  );
  const absent = '<dependency><groupId>acme</groupId><artifactId>absent</artifactId><version>1</version></dependency>';
  box.write('m2/acme/lib/1/lib-1.pom', `<project><dependencies>${absent}</dependencies></project>`);
  for (const file of ['lib-1.jar', 'lib-1-jdk8.jar']) box.write(`m2/acme/lib/1/${file}`, `${file}\n`);
  module('app', { needs: ['<dependency name="lib" rev="1" m:classifier="jdk8" conf="default"/>'] });

  await release('app');

  expect(text('app')).toEqual(['app one', 'lib-1-jdk8.jar']);
});
