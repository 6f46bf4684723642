import { readFileSync } from 'node:fs';
import { GbpError } from '@gbp-ts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import { artifactsInUse } from '../src/ivy/usage.ts';
import { fileNameOf } from '../src/ivy/names.ts';
import { parseDescriptor } from '../src/ivy/parse.ts';
import { IvyRepository } from '../src/ivy/repository.ts';
import { resolve } from '../src/ivy/resolve.ts';
import { compareRevisions, satisfies } from '../src/ivy/revisions.ts';
import { askIvy, dependency, ivyFile, putRevision } from './support/ivy.ts';

function ourFiles(box: Sandbox, file: string, configuration: string) {
  try {
    const descriptor = parseDescriptor(readFileSync(box.path(file)), file);
    const { modules } = resolve(descriptor, new IvyRepository(box.path('repo')).find, [configuration]);
    const files = [...modules.values()].flatMap((each) =>
      artifactsInUse(each).map((artifact) => `${each.descriptor.revision}/${fileNameOf(artifact)}`),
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
  expect(cases.map((each, index) => label(index, ourFiles(box, ...each)))).toEqual(
    cases.map((_, index) => label(index, theirs[index])),
  );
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
  putRevision(box, 'many', '1', {
    body: '<publications><artifact/><artifact type="zip"/></publications>',
    files: ['many.jar', 'many.zip', 'unlisted.txt'],
  });
  box.write('repo/acme/bare/3/bare.jar', 'a jar with no ivy.xml');
  const constraints = ['latest.integration', 'latest.milestone', 'latest.release', '1.0.+', '[1.0,1.1[', '1.0.2', '9'];
  const bodies = [
    ...constraints.map((constraint) => dependency('lib', constraint)),
    dependency('bare', '3'),
    '<dependency name="many" rev="1"><include type="zip"/></dependency>',
    '<dependency name="many" rev="1"><artifact name="unlisted" type="txt"/></dependency>',
    '<dependency name="many" rev="1"><conf name="default" mapped="default"/><exclude name="many" type="zip"/></dependency>',
    dependency('user', '1') + dependency('lib', '1.0.2', 'force="true"'),
    `${dependency('user', '1')}<override org="acme" module="lib" rev="1.0.2"/>`,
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
