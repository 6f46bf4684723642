import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { gitlabPipeline } from '../src/query/gitlab.ts';
import { dependency, putRevision } from './support/ivy.ts';
import { diamond, site } from './support/site.ts';

test('the graph says what a release would build, or what a revision was built with', async () => {
  const { box, module, configure, release, edit, json, revisions } = site();
  putRevision(box, 'lib', '1.0');
  module('base', { needs: [dependency('lib', '1.+')] });
  module('app', { needs: ['base'] });
  await release('app');
  edit('app');
  module('tool');
  box.sh('git init -q plain; git -C plain commit -q --allow-empty -m Start');
  configure('plain', { giturl: box.path('plain'), build: 'make' });
  const [revision = ''] = revisions('app');
  const graph = async (...args: string[]) => (await box.gbp('module', 'graph', ...args)).stdout;

  expect((await graph('app')).split('\n')).toEqual([
    `acme#app (${revision}; to be built: its sources changed)`,
    '  -> acme#base',
    `acme#base (${revision})`,
    '  -> acme#lib',
    'acme#lib (1.0)',
    '',
  ]);
  expect(await graph('--format', 'dot')).toMatch(/^digraph[^]*"acme#tool" \[[^]*"acme#base" -> "acme#lib"/);
  expect((await json('graph', 'app', '--version', revision)).modules).toEqual([
    { id: 'acme#app', revision, change: null, needs: ['acme#base'] },
    { id: 'acme#base', revision, change: null, needs: ['acme#lib'] },
    { id: 'acme#lib', revision: '1.0', change: null, needs: [] },
  ]);
});

test('a change within the second of the last release still reaches what depends on it', async () => {
  const { box, module, release, edit, revisions } = site();
  box.write(`${box.root}/still.cjs`, `Date.now = () => ${Date.now()};`);
  box.env.NODE_OPTIONS = `-r ${box.root}/still.cjs`;
  module('base');
  module('app', { needs: ['base'] });
  await release('app');
  edit('base');
  expect((await box.gbp('module', 'graph', 'app')).stdout).toContain('its dependency base changed');
  await release('app');
  expect(revisions('app')).toHaveLength(2);
});

test("gitlab-ci-local's shell executor carries out the pipeline, and next time builds only what changed", async () => {
  const { box, builds, edit, json, text } = diamond();
  const name = `Plum's "$HOME": no`;
  const { stdout } = await box.gbp('module', 'graph', 'app', '--format', 'gitlab-ci', '--name', name);
  expect(parse(stdout)).toMatchObject({
    workflow: { rules: [{ if: '$CI_COMMIT_TAG', when: 'never' }, {}, {}] },
    stages: ['release'],
    'release-base': { stage: 'release', needs: [] },
    'release-left': { needs: ['release-base'] },
    'release-app': { needs: ['release-left', 'release-right'] },
  });
  box.write('ci/.gitlab-ci.yml', stdout);
  box.sh('cd ci; git init -q; git add .; git commit -qm Start');
  const runner = createRequire(import.meta.url).resolve('gitlab-ci-local/src/index.js');
  const runPipeline = async () => {
    // With no include and no image in the pipeline, the runner needs neither the network nor Docker.
    const { exitCode, output } = await box.run(process.execPath, [runner, '--shell-isolation'], { cwd: 'ci' });
    expect(exitCode, output).toBe(0);
  };

  await runPipeline();
  expect(builds().join()).toMatch(/^base,(left,right|right,left),app$/);
  await runPipeline();
  expect(builds()).toEqual([]);
  edit('right');
  await runPipeline();

  expect(builds()).toEqual(['right', 'app']);
  expect(text('app')).toContain('right two');
  expect((await json('show', 'app')).release).toMatchObject({ name, number: 2 });
});

test('no job has more needs than GitLab allows, and names stay single words', () => {
  const needs = Array.from({ length: 120 }, (_, index) => ({ descriptor: { name: `m${index}` }, needs: [] }));
  const modules = [...needs, { descriptor: { name: 'a b' }, needs }];
  const jobs = parse(gitlabPipeline(modules, { root: 'a b', name: undefined, branch: '$(x)', conf: 'my.conf' }), {
    version: '1.1',
  });
  const awaited = (job: string): string[] =>
    jobs[job].needs.flatMap((need: string) => (need.startsWith('wait') ? awaited(need) : need));

  expect(Math.max(...Object.values(jobs).map((job) => job.needs?.length ?? 0))).toBe(50);
  expect(awaited('release-a b')).toEqual(needs.map(({ descriptor }) => `release-${descriptor.name}`));
  expect(jobs['release-a b'].script[0]).toMatch(
    /--name="\$RELEASE_NAME" --if-changed '--branch=\$\(x\)' --conf=my.conf 'a b'$/,
  );
  expect(jobs.variables.RELEASE_NAME.value).toBe('CI');
});
