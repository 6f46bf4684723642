import { readFileSync } from 'node:fs';
import { GbpError } from '@gbp-ts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import { fileNameOf } from '../src/ivy/names.ts';
import { parseDescriptor } from '../src/ivy/parse.ts';
import { IvyRepository } from '../src/ivy/repository.ts';
import { resolve } from '../src/ivy/resolve.ts';
import { compareRevisions, satisfies } from '../src/ivy/revisions.ts';
import { askIvy, dependency, ivyFile, putRevision } from './support/ivy.ts';

async function ourFiles(box: Sandbox, file: string, configuration: string) {
  try {
    const descriptor = parseDescriptor(readFileSync(box.path(file)), file);
    const repository = new IvyRepository(box.path('repo'));
    const find = async (module, constraint) => repository.newest(module, constraint);
    const { all } = await resolve(descriptor, find, { configurations: [configuration] });
    const files = all.flatMap((each) =>
      each.artifacts.map((artifact) => `${each.descriptor.revision}/${fileNameOf(artifact)}`),
    );
    return files.sort().join(' ');
  } catch (error) {
    if (error instanceof GbpError) return 'error';
    throw error;
  }
}

async function expectSameFiles(box: Sandbox, cases: [file: string, configuration: string][]) {
  const theirs = await askIvy(
    box,
    cases.map((each) => ['resolve', ...each]),
  );
  const label = (index: number, files?: string) => `${cases[index]?.join(' ')}: ${files}`;
  const ours = await Promise.all(cases.map((each) => ourFiles(box, ...each)));
  expect(ours.map((files, index) => label(index, files))).toEqual(cases.map((_, index) => label(index, theirs[index])));
  return theirs;
}

test('revisions are ordered and matched as Apache Ivy does', async () => {
  const word = fc.constantFrom('0', '1', '2', '10', '01', 'a', 'b', 'rc', 'RC', 'dev', 'final', 'alpha', 'release');
  const tail = fc.array(fc.tuple(fc.constantFrom('.', '.', '-', '_', ''), word), { maxLength: 3 });
  const revision = fc.tuple(fc.constantFrom('1', '1', '2'), tail).map((parts) => parts.flat(2).join(''));
  const range = fc.oneof(
    fc.tuple(fc.constantFrom(...'[]('), revision, fc.constantFrom(',', ', '), revision, fc.constantFrom(...'[])')),
    fc.tuple(fc.constantFrom(...'[]('), revision, fc.constant(',)')),
    fc.tuple(fc.constant('(,'), revision, fc.constantFrom(...'[])')),
    fc.tuple(revision, fc.constantFrom('+', '.+', '')),
  );
  const settings = { seed: 7, numRuns: 3000 };
  const pairs = fc.sample(fc.tuple(revision, revision), settings).filter(([a, b]) => a !== b);
  // Where a bound differs from the revision in spelling alone, as 1_0 from 1.0, Ivy's answer is an accident of sorting.
  const matches = fc
    .sample(fc.tuple(range, revision), settings)
    .filter(([parts, found]) => parts.every((part) => part === found || compareRevisions(part, found) !== 0))
    .map(([parts, found]) => [parts.join(''), found]);
  const questions = [...pairs.map((pair) => ['order', ...pair]), ...matches.map((pair) => ['match', ...pair])];
  const ours = [
    ...pairs.map(([a, b]) => compareRevisions(a, b)),
    ...matches.map(([constraint, found]) => satisfies(constraint, found, () => 'release')),
  ];

  const theirs = await askIvy(sandbox(), questions);

  expect(questions.filter((_, index) => String(ours[index]) !== theirs[index])).toEqual([]);
});

test('dynamic revisions, force and override choose what Apache Ivy chooses', async () => {
  const box = sandbox();
  const statuses = { '1.0.2': 'release', '1.0.10': 'release', '1.1': 'milestone', '2.0-rc1': 'integration' };
  for (const [revision, status] of Object.entries(statuses)) putRevision(box, 'lib', revision, { status });
  putRevision(box, 'user', '1', { body: `<dependencies>${dependency('lib', '1.0.10')}</dependencies>` });
  const forcing = dependency('user', '1') + dependency('lib', '1.0.2', 'force="true"');
  putRevision(box, 'forcer', '1', { body: `<dependencies>${forcing}</dependencies>` });
  putRevision(box, 'many', '1', {
    body: '<publications><artifact/><artifact type="zip"/></publications>',
    files: ['many.jar', 'many.zip', 'unlisted.txt'],
  });
  box.write('repo/acme/bare/3/bare.jar', 'a jar with no ivy.xml');
  const constraints = [
    'latest.integration',
    'latest.milestone',
    'latest.release',
    '1.0.+',
    '[1.0,1.1[',
    '1.0.2',
    '9',
    'latest.beta',
  ];
  const bodies = [
    ...constraints.map((constraint) => dependency('lib', constraint)),
    dependency('bare', '3'),
    '<dependency name="many" rev="1"><include type="zip"/></dependency>',
    '<dependency name="many" rev="1"><artifact name="unlisted" type="txt"/></dependency>',
    '<dependency name="many" rev="1"><conf name="default" mapped="default"/><exclude name="many" type="zip"/></dependency>',
    dependency('user', '1') + dependency('lib', '1.0.2', 'force="true"'),
    `${dependency('user', '1')}<override org="acme" module="lib" rev="1.0.2"/>`,
    ...[
      'manager="latest-revision"',
      'manager="all"',
      'manager="strict"',
      'manager="latest-compatible"',
      'rev="1.0.2"',
    ].map((how) => `${dependency('user', '1')}${dependency('lib', '1.0.2')}<conflict module="lib" ${how}/>`),
    `${dependency('user', '1')}${dependency('lib', '[1.0,2.0[')}<conflict manager="latest-compatible"/>`,
    dependency('user', '1') + dependency('lib', '0.9'),
    dependency('forcer', '1'),
    dependency('forcer', '1') + dependency('lib', '1.1'),
    dependency('lib', '1.1', 'conf="default->[org=acme]default,[org=other]missing"'),
    `${dependency('user', '1')}<exclude module="l.*" matcher="regexp"/>`,
  ];
  const files = bodies.map((body, index) => {
    box.write(`${index}.xml`, ivyFile(`top${index}`, `<dependencies>${body}</dependencies>`));
    return `${index}.xml`;
  });

  const chosen = await expectSameFiles(
    box,
    files.map((file) => [file, 'default']),
  );

  expect(chosen.slice(0, 4)).toEqual(['2.0-rc1/lib.jar', '1.1/lib.jar', '1.0.10/lib.jar', '1.0.10/lib.jar']);
});

test('configurations, excludes and transitivity bring the files that Apache Ivy brings', async () => {
  const box = sandbox();
  const names = ['a', 'b', 'c', 'd', 'e'];
  const configurations = ['default', 'compile', 'runtime', 'test'];
  const mapping = fc.constantFrom(
    ...['', 'compile', 'runtime', 'test->default', 'compile->compile;runtime->runtime', '*->@', '*,!test->compile'],
    ...['compile,runtime->nothing(default)', 'test->runtime;%->compile', 'compile->*', 'default->#'],
  );
  const inside = fc.constantFrom('', '', '', '<exclude module="LAST"/>', '<exclude type="zip"/>');
  const edge = fc.option(fc.record({ mapping, inside, transitive: fc.constantFrom(true, true, true, false) }), {
    freq: 3,
  });
  const module = fc.record({
    edges: fc.array(edge, { minLength: 5, maxLength: 5 }),
    defaults: fc.constantFrom('', '', 'defaultconf="compile"', 'defaultconfmapping="runtime->default;%->compile"'),
  });
  const graphs = fc.sample(fc.array(module, { minLength: 5, maxLength: 5 }), {
    seed: 7,
    numRuns: 40,
  });
  graphs.forEach((modules, graph) =>
    modules.forEach(({ edges, defaults }, from) => {
      const name = `${names[from]}${graph}`;
      const dependencies = edges.map((each, to) => {
        if (!each || to <= from) return '';
        const attributes = `${each.mapping && `conf="${each.mapping}"`} transitive="${each.transitive}"`;
        const rules = each.inside.replace('LAST', to < 4 ? `e${graph}` : 'other');
        return `<dependency name="${names[to]}${graph}" rev="1" ${attributes}>${rules}</dependency>\n`;
      });
      const body = `<configurations><conf name="compile"/><conf name="runtime" extends="compile"/><conf name="default"/>
        <conf name="test" extends="runtime" visibility="private"/></configurations>
        <publications><artifact conf="compile,default"/><artifact name="${name}-extra" type="zip" conf="runtime"/></publications>
        <dependencies ${defaults}>${dependencies.join('')}</dependencies>`;
      putRevision(box, name, '1', { body, files: [`${name}.jar`, `${name}-extra.zip`] });
    }),
  );

  const answers = await expectSameFiles(
    box,
    graphs.flatMap((_, graph) =>
      configurations.map((each): [string, string] => [`repo/acme/a${graph}/1/ivy.xml`, each]),
    ),
  );

  expect(answers.filter((files) => files.includes(' ')).length).toBeGreaterThan(answers.length / 2);
});

test('conflicts are settled as Apache Ivy settles them', async () => {
  const box = sandbox();
  const names = ['a', 'b', 'c', 'd', 'e'];
  const wish = fc.record({ rev: fc.constantFrom('1', '2'), force: fc.constantFrom(...Array(7).fill(false), true) });
  const revision = fc.array(fc.option(wish, { freq: 3 }), { minLength: 5, maxLength: 5 });
  const graphs = fc.sample(fc.array(revision, { minLength: 10, maxLength: 10 }), { seed: 7, numRuns: 200 });
  // Where a revision that is evicted later forces another, Ivy's answer depends on the order of its visits.
  graphs.forEach((revisions, graph) =>
    revisions.forEach((wishes, index) => {
      const from = index >> 1;
      const dependencies = wishes.map((each, to) =>
        each && to > from ? dependency(`${names[to]}${graph}`, each.rev, `force="${each.force && from === 0}"`) : '',
      );
      const body = `<dependencies>${dependencies.join('')}</dependencies>`;
      putRevision(box, `${names[from]}${graph}`, String((index % 2) + 1), { body });
    }),
  );

  await expectSameFiles(
    box,
    graphs.map((_, graph) => [`repo/acme/a${graph}/1/ivy.xml`, 'default']),
  );
});

test('mapping overrides, groups, old matchers and named artifacts bring the files that Apache Ivy brings', async () => {
  const box = sandbox();
  const parts = `<configurations><conf name="a"/><conf name="b" e:os="linux" xmlns:e="urn:e"/></configurations>
    <publications><artifact name="one" conf="a"/><artifact name="two" conf="*[os=linux]"/></publications>`;
  putRevision(box, 'lib', '1', { body: parts, files: ['one.jar', 'two.jar'] });
  putRevision(box, 'user', '1', { body: `<dependencies>${dependency('lib', '1', 'conf="*->a"')}</dependencies>` });
  const top = (name: string, dependencies: string, head = '') =>
    ivyFile(name, `${head}<dependencies>${dependencies}</dependencies>`);
  const overriding = `<configurations defaultconfmapping="compile->a;default->b" confmappingoverride="true">
    <conf name="compile"/><conf name="default" extends="compile"/></configurations>`;
  const excluding = '<dependency name="lib" rev="1"><exclude name="t.*"/></dependency>';
  const files = {
    'override.xml': top('override', dependency('lib', '1', 'conf="compile"'), overriding),
    'old.xml': top('old', excluding).replace('"2.0"', '"1.0"'),
    'new.xml': top('new', excluding),
    'named.xml': top(
      'named',
      `<dependency name="lib" rev="1"><artifact name="one"/></dependency>${dependency('user', '1')}`,
    ),
  };
  for (const [file, text] of Object.entries(files)) box.write(file, text);

  const answers = await expectSameFiles(
    box,
    Object.keys(files).map((file) => [file, 'default']),
  );

  expect(answers).toEqual(['1/one.jar 1/two.jar', '1/one.jar', '1/one.jar 1/two.jar', '1/one.jar 1/user.jar']);
});

test('a module has no say below the revision that evicted its wish, and what it settles alone stands', async () => {
  const box = sandbox();
  const put = (name: string, revision: string, dependencies = '') =>
    putRevision(box, name, revision, { body: `<dependencies>${dependencies}</dependencies>` });
  for (const revision of ['1', '2']) {
    put('api', revision);
    put('engine', revision, dependency('api', revision));
  }
  put('forcer', '1', dependency('engine', '1') + dependency('api', '1', 'force="true"'));
  put('overrider', '1', `${dependency('engine', '1')}<override org="acme" module="api" rev="1"/>`);
  put('later', '1', dependency('engine', '2'));
  put('keeper', '1', `${dependency('api', '1')}${dependency('api', '2')}<conflict module="api" manager="all"/>`);
  const tops = [
    dependency('forcer', '1') + dependency('engine', '2'),
    dependency('overrider', '1') + dependency('later', '1'),
    dependency('keeper', '1'),
  ];
  tops.forEach((dependencies, index) => put(`top${index}`, '1', dependencies));

  const answers = await expectSameFiles(
    box,
    tops.map((_, index) => [`repo/acme/top${index}/1/ivy.xml`, 'default']),
  );

  for (const files of answers) expect(files).toContain('2/api.jar');
});
