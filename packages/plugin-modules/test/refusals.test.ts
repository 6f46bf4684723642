import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { dependency, putRevision } from './support/ivy.ts';
import { diamond, pair, site, type Site } from './support/site.ts';

/** The error, having checked that no file, tag or revision was made. */
async function refusal({ refused, snapshot }: Site, ...args: string[]) {
  const before = snapshot();
  const error = await refused('app', ...args);
  expect(snapshot()).toBe(before);
  return error;
}

test('all the preconditions that fail are reported together', async () => {
  const made = pair({
    workspace: '$BOX/space',
    buildhost: 'build*.example.org',
    tools: 'echo javac 1.17.0 => 17\n  echo make 4.3 => 4.3',
    mailto: 'qa@example.org',
    mailprg: 'no-such-mailer',
  });
  made.box.write('space/leftover', '');
  const error = await refusal(made);
  const codes = ['workspace-not-empty', 'wrong-tool-version', 'wrong-host', 'missing-program'];
  expect(error.match(/(?<=\[)[a-z-]+(?=\]$)/gm)).toEqual(codes);
  expect(error).toContain('should report 17, but says: javac 1.17.0');
});

test('on the designated host with the designated tools, it builds in the workspace and leaves it empty', async () => {
  const paths = {
    workspace: '$BOX/space',
    buildhost: `other ${hostname().toUpperCase()}`,
    tools: 'echo v17.0.2 >&2 => 17',
  };
  const { box, module, release, text } = site(paths);
  module('app', { settings: { build: 'mkdir dist; pwd >dist/app.txt' } });
  await release('app');
  expect(text('app')[0]).toContain(box.path('space/'));
  expect(box.sh('ls -A space')).toBe('');
});

test('a cycle is named with its path', async () => {
  const made = diamond();
  made.describe('base', { needs: ['left'] });
  made.commit('base');
  expect(await refusal(made)).toContain('cycle: acme#app -> acme#left -> acme#base -> acme#left');
});

test('a missing module, configuration or file is named before anything is tagged', async () => {
  const made = pair();
  const needing = (element: string) => {
    made.describe('base', { needs: [element] });
    made.commit('base');
    return refusal(made);
  };
  putRevision(made.box, 'lib', '1.0', { files: [] });
  expect(await needing(dependency('ghost', '1.+'))).toMatch(/acme#app -> acme#base\S* -> acme#ghost;1\.\+/);
  expect(await needing(dependency('lib', '1.0', 'conf="default->nope"'))).toContain("no public configuration 'nope'");
  expect(await needing(dependency('lib', '1.0'))).toMatch(/no .*1\.0\/lib\.jar/);
});

test('the strict manager names a conflict with both paths, and the usual one takes the later revision', async () => {
  const made = site();
  const { box, module, describe, commit, release, text } = made;
  for (const revision of ['1.0', '2.0']) putRevision(box, 'lib', revision);
  module('left', { needs: [dependency('lib', '1.0')] });
  module('right', { needs: [dependency('lib', '[2.0,)')] });
  module('app', { needs: ['left', 'right', '<conflict manager="strict"/>'] });
  expect(await refusal(made)).toMatch(
    /acme#app -> acme#left\S* -> acme#lib;1.0\n +acme#app -> acme#right\S* -> acme#lib;2.0/,
  );

  describe('app', { needs: ['left', 'right'] });
  commit('app');
  const { output } = await release('app');
  expect(text('app')).toEqual(['app one', 'left one', 'lib 1.0', 'lib 2.0', 'right one', 'lib 2.0']);
  expect(output).toMatch(/acme#lib;1.0, which acme#left\S* asks for, is evicted by 2.0 \(latest-revision\)/);
  expect(box.read(`${made.newest('app')}/release-report.html`)).toMatch(/Evicted[^]*acme#lib[^]*1\.0[^]*2\.0/);
  expect((await made.json('graph', 'app')).evictions).toMatchObject([{ name: 'lib', revision: '1.0', winner: '2.0' }]);
  await release('app', '--update');
  expect(text('app')).toContain('lib 2.0');
});

test('a build that leaves out an artifact publishes nothing', async () => {
  const { box, module, refused, revisions } = site();
  module('app', { body: '<publications><artifact type="txt"/><artifact name="manual" type="pdf"/></publications>' });
  expect(await refused('app')).toContain('left no dist/manual.pdf; dist/ has app.txt');
  expect(revisions('app')).toEqual([]);
  expect(box.sh('find repo -name ".gbp-*"')).toBe('');
});

test('a damaged dependency stops the build', async () => {
  const { box, release, refused, newest, revisions } = pair();
  await release('base');
  box.write(`${newest('base')}/base.txt`, 'damaged');
  expect(await refused('app')).toContain('[checksum-mismatch]');
  expect(revisions('app')).toEqual([]);
});

test('sources that are no module are explained', async () => {
  const made = site();
  const { box, module, commit } = made;
  module('app');
  const having = (xml: string) => {
    box.write('app/ivy.xml', xml);
    commit('app');
    return refusal(made);
  };
  const xml = box.read('app/ivy.xml');
  expect(await having(xml.replace('</ivy-module>', ''))).toMatch(/app\/ivy.xml is not well-formed XML.*line/);
  expect(await having(xml.replace('module="app"', 'module="other"'))).toContain('[module-name-mismatch]');
  expect(await having(xml.replace('type="txt"', 'name="ivy" type="xml"'))).toContain('[reserved-artifact-name]');
  box.git('-C', 'app', 'rm', '-q', 'ivy.xml');
  commit('app');
  expect(await refusal(made)).toContain('[not-a-module]');
});

test('wrong command lines say what is missing', async () => {
  const { box } = pair();
  const cases = {
    '': 'needs a subcommand',
    'release app': 'pass --name',
    'release --name Plum': 'needs the name of a module',
    'release app base --name Plum': 'takes one module',
    'release apq --name Plum': "Did you mean 'app'",
    'integrate app --jobs 0': 'at least 1',
    'install app': 'pass --env',
    'install app --env uat': 'Release it first',
    'install app --env uat --rollback --version 1': 'takes no --version',
    'graph app --name Plum': '--name is for',
  };
  for (const [line, expected] of Object.entries(cases)) {
    expect((await box.gbpFails('module', ...line.split(' ').filter(Boolean))).stderr).toContain(expected);
  }
  expect(box.exists('repo')).toBe(false);
});
