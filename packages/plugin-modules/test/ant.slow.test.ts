import { expect, test } from 'vitest';
import { askIvy, dependency, ivyFile, putRevision } from './support/ivy.ts';
import { site } from './support/site.ts';

const publications = '<publications><artifact type="txt"/></publications>';
const extending = (name: string, attributes: string, body = '') =>
  `<ivy-module version="2.0"><info organisation="acme" module="${name}">
  <extends organisation="acme" ${attributes}/></info>${body}</ivy-module>`;

test("Ant's properties and included configurations come from the sources, and are published in place", async () => {
  const { box, module, release, refused, text, newest, builds, commit } = site();
  for (const name of ['a', 'b', 'c']) for (const revision of ['1', '2']) putRevision(box, name, revision);
  const dependencies = ['a', 'b', 'c'].map((name) => dependency(name, `\${${name}.version}`, 'conf="run"')).join('');
  module('app', {
    files: {
      'ivy.xml': `<ivy-module version="2.0"><info organisation="acme" module="\${ant.project.name}" revision="\${none}"/>
      <configurations><include file="\${ivy.dir}/confs.xml"/></configurations>${publications}
      <dependencies>${dependencies}</dependencies></ivy-module>`,
      'build.xml': `<!DOCTYPE project [<!ENTITY common SYSTEM "../common.xml">]><project name="app">&common;
      <target name="init"><property name="a.version" value="2"/></target>
      <property name="ivy.dir" location="\${basedir}/ivy"/><property name="loop" value="\${loop}"/>
      <property file="\${user.home}/build.properties"/><property file="\${ivy.dir}/libraries.properties"/></project>`,
      'ivy/libraries.properties': 'a.version=1\r\nb.version=${newer}\r\n',
      'ivy/confs.xml': '<configurations defaultconfmapping="*->default"><conf name="run"/></configurations>',
      'build.properties': 'newer=2\nb.version=1\n',
      'versions.properties': 'c.version=1\n',
    },
  });

  expect(await refused('app')).toContain('rev="${c.version}" uses an Ant property that has no value');
  box.write('app/ivysettings.xml', '<ivysettings><properties file="versions.properties"/></ivysettings>');
  commit('app');
  await release('app');

  expect(text('app')).toEqual(['app one', 'a 1', 'b 2', 'c 1']);
  expect(await askIvy(box, [['resolve', `${newest('app')}/ivy.xml`, 'run']])).toEqual(['1/a.jar 1/c.jar 2/b.jar']);
  await release('app', '--if-changed');
  expect(builds()).toEqual(['app']);
});

test("'antproperties' names other files, and nothing is read from outside the sources", async () => {
  const { box, module, release, refused, text } = site();
  putRevision(box, 'a', '1');
  box.write('outside.xml', '<configurations><conf name="default"/></configurations>');
  const body = `${publications}<dependencies>${dependency('a', '${a}')}</dependencies>`;
  const files = { 'ivy.xml': ivyFile('app', body), 'etc/versions': 'a=1', 'build.properties': 'a=2' };
  module('app', { files, settings: { antproperties: 'etc/versions' } });
  const including = (file: string) => `<configurations><include file="${file}"/></configurations>`;
  module('far', { files: { 'ivy.xml': ivyFile('far', including(box.path('outside.xml'))) } });
  module('loop', { files: { 'ivy.xml': ivyFile('loop', including('c.xml')), 'c.xml': including('c.xml') } });

  await release('app');

  expect(text('app')).toEqual(['app one', 'a 1']);
  expect(await refused('far')).toContain('the sources have no');
  expect(await refused('loop')).toContain('c.xml is included twice');
});

test('a parent in release.conf is read from its sources, and a change to it builds the heir again', async () => {
  const { box, module, configure, release, text, builds, commit, edit } = site();
  putRevision(box, 'a', '1');
  putRevision(box, 'a', '2');
  module('base');
  const parent = (revision: string) =>
    ivyFile('parent', `<dependencies>${dependency('a', revision)}${dependency('base')}</dependencies>`);
  box.git('init', '-q', 'parent');
  box.write('parent/ivy.xml', parent('1'));
  commit('parent');
  configure('parent', { giturl: box.path('parent') });
  const own = `${publications}<dependencies>${dependency('a', '1')}</dependencies>`;
  module('app', { files: { 'ivy.xml': extending('app', 'module="parent" revision="1.0"', publications) } });
  module('stays', { files: { 'ivy.xml': extending('stays', 'module="parent" revision="1.0"', own) } });

  await release('app');
  await release('app', '--if-changed');
  expect(builds()).toEqual(['base', 'app']);

  box.write('parent/ivy.xml', parent('2'));
  commit('parent');
  await release('app', '--if-changed');
  expect(text('app')).toEqual(['app one', 'a 2', 'base one']);

  edit('base');
  await release('stays');
  expect(text('stays')).toEqual(['stays one', 'a 1', 'base two']);
});

test('an heir gets the files that Apache Ivy gives it, before and after it is published', async () => {
  const { box, module, release, refused, text, newest, json } = site();
  const both = `<configurations><conf name="default"/><conf name="extra"/></configurations>
    <publications><artifact conf="default"/><artifact type="zip" conf="extra"/></publications>`;
  for (const name of ['a', 'b', 'c', 'x'])
    putRevision(box, name, '1', { body: both, files: [`${name}.jar`, `${name}.zip`] });
  putRevision(box, 'user', '1', { body: `<dependencies>${dependency('x', '1')}</dependencies>` });
  const grandparent = `<ivy-module version="2.0" xmlns:e="urn:example">
    <info organisation="acme" module="top" revision="1"><license name="MIT"/><description>Ours</description></info>
    <configurations defaultconfmapping="*->extra"><conf name="run" e:note="x"/></configurations><publications/>
    <dependencies>${dependency('a', '1', 'conf="run"')}<exclude module="x"/></dependencies></ivy-module>`;
  box.write('repo/acme/top/1/ivy.xml', grandparent);
  const middle = `<configurations><conf name="test" extends="run"/></configurations><publications/><dependencies>
    <dependency name="b" rev="1"><conf name="test" mapped="default"/></dependency></dependencies>`;
  const parent = extending('parent', 'module="top" revision="1" location="none.xml"', middle).replace(
    '"parent"',
    '"parent" revision="3"',
  );
  box.write('repo/acme/parent/3/ivy.xml', parent);
  const body = `${publications}<dependencies defaultconf="run->default">
    ${dependency('c', '1')}${dependency('user', '1')}</dependencies>`;
  const heirs = {
    all: { 'ivy.xml': extending('all', 'module="parent" revision="latest.integration"', body) },
    some: { 'ivy.xml': extending('some', 'module="parent" revision="3" extendType="configurations"', body) },
    near: {
      'ivy.xml': extending('near', 'module="parent" revision="3" location="etc/parent.xml"', body),
      'etc/parent.xml': parent.replace('mapped="default"', 'mapped="extra"'),
    },
  };
  for (const [name, files] of Object.entries(heirs)) {
    module(name, { files });
    await release(name);
  }

  const ask = (folder: (name: string) => string) =>
    Object.keys(heirs).flatMap((name) => ['run', 'test'].map((conf) => ['resolve', `${folder(name)}/ivy.xml`, conf]));
  const answers = await askIvy(box, [...ask(String), ...ask(newest)]);
  expect(answers.slice(6)).toEqual(answers.slice(0, 6));
  expect(answers[1]).toBe('1/a.zip 1/b.jar 1/c.jar 1/user.jar');
  expect(text('all')).toEqual(['all one', 'a 1', 'b 1', 'c 1', 'user 1']);
  expect(box.read(`${newest('all')}/ivy.xml`)).toMatch(/<license name="MIT"\/>\s*<description>Ours/);
  expect(await json('show', 'parent')).toMatchObject({ dependencies: [{ name: 'a' }, { name: 'b' }] });

  module('orphan', { files: { 'ivy.xml': extending('orphan', 'module="nobody" revision="1"') } });
  module('self', { files: { 'ivy.xml': extending('self', 'module="self" revision="1"') } });
  expect(await refused('orphan')).toContain('it extends acme#nobody;1, which is not in the repository');
  expect(await refused('self')).toContain('goes round in a circle');
});
