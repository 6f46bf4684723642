import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { inspectMakefile } from '../src/build/makefile.ts';
import { sourcesIn } from '../src/build/sources.ts';
import { mayUpload } from '../src/build/uploads.ts';
import { Settings } from '../src/config/settings.ts';
import { commit, configure, listing, mailer, project, projectOf, refusal, release } from './fixtures.ts';

const out = '../releases/foo';

test('a build that outlives its release cannot write into the resumed one', async () => {
  const box = project('release:\n\tsh $$HOME/build.sh $(CURDIR)\n');
  box.write(
    `${box.home}/build.sh`,
    `if [ -e ~/first ]; then mkdir -p "$(cat ~/first)"; echo stale >>"$(cat ~/first)/out"; echo fresh >>out
    else echo "$1" >~/first; kill -KILL 0; fi`,
  );
  expect((await box.run('gbp', ['release', 'create', '--no-test', '1.0'])).exitCode).toBe(137);
  await release(box, 'resume');
  expect(box.sh(`tar -xOf ${out}/tar/*.gz foo-1.0/out; ls -A ${out}/.releases/foo`)).toBe('fresh\n1.0.ini');
});

describe('dist/', () => {
  test('has all that the build left there published, release after release, and nothing else', async () => {
    const files = 'date +%N >foo-$$_RELEASE_VERSION.AppImage; date +%N >install.sh; ln -s install.sh setup; mkdir html';
    const box = project(`release:\n\tcd dist; ${files}\n`);
    commit(box, { 'dist/foo-0.1.tar.gz': 'committed' });
    await release(box, 'create --no-test 1.0');
    expect((await release(box, 'create --no-test 1.1')).stderr).toContain('stay in the built tree: html');
    expect(box.sh(`ls ${out}/tar | grep -v sha256`)).toBe('foo-1.0.AppImage\nfoo-1.1.AppImage\ninstall.sh\nsetup');
    expect(listing(box, `${out}/1.1/dist`)).toEqual(['foo-0.1.tar.gz', 'html', 'install.sh']);
    await release(box, 'verify');
  });

  test('has a name without the version follow the latest release alone', async () => {
    const files = 'touch foo-$$_RELEASE_VERSION.zip; echo $$_RELEASE_VERSION | tee install.sh >foo.jar';
    const box = project(`release:\n\tmkdir dist; cd dist; ${files}\n`);
    for (const version of ['1.0', '2.0', '3.0.0-rc.1']) await release(box, `create --no-test ${version}`);
    expect(box.sh(`cd ${out}; cat 1.0/dist/foo.jar tar/{foo.jar,install.sh,install-3.0.0-rc.1.sh} | xargs`)).toBe(
      '1.0 2.0 2.0 3.0.0-rc.1',
    );
  });

  test('with no package in it is packed with the tree', async () => {
    const box = project('release:\n\tmkdir dist; touch dist/index.js\n');
    await release(box, 'create --no-test 1.0');
    expect(box.sh(`tar -tf ${out}/tar/*.gz`)).toContain('foo-1.0/dist/index.js');
  });
});

test("older files are archived though their name is not the folder's", async () => {
  const box = project(
    'release:\n\tmkdir dist; touch dist/a_b-$$_RELEASE_VERSION-py3.whl dist/a-b-$$_RELEASE_VERSION.zip\n',
  );
  for (const name of ['a-b-0.9.zip', 'a_b-0.9-py3.whl', 'a-0.9.zip']) box.write(`../pub/${name}`, '');
  configure(box, '[foo]\ncopy: @/pub\narchive: @/old');
  await release(box, 'create --no-test 1.0');
  expect(listing(box, '../old')).toEqual(['a-b-0.9.zip', 'a_b-0.9-py3.whl']);
});

test('a folder named release is never taken for the target', async () => {
  const box = projectOf({ Makefile: 'all:\n\ttouch built\n', 'release/notes': '' });
  expect(await refusal(box, 'create 1.0')).toContain("its Makefile has no target 'release'");
  commit(box, { Makefile: 'include rules.mk\n', 'rules.mk': 'all release:\n\ttouch built\n' });
  await release(box, 'create --no-test 1.0');
  expect(box.exists(`${out}/1.0/built`)).toBe(true);
});

test.each([
  ['release:\n\t$(twine) upload dist/*\n', true],
  ['SEND := python3 -m twine \\\n  upload\nrelease:\n\t${SEND} dist/*\n', true],
  ['release: build send\nsend:\n\tpoetry --build publish\n', true],
  ['release:\n\t$(MAKE) tag\ntag:\n\tgit push --tags\n', true],
  ['release:\n\t./tools/ship\n', true],
  [
    'release: # Then twine upload\n\tcargo build --release >tools/ship/log; echo "Now: git push"\nup:\n\tgit push',
    false,
  ],
])('whether the target in %j uploads', (Makefile, uploads) => {
  const box = sandbox();
  box.write('Makefile', Makefile);
  box.write('tools/ship', '#!/bin/sh\ngh release create\n');
  const sources = sourcesIn(box.cwd);
  const settings = new Settings('foo', [], { file: undefined, cwd: box.cwd, env: {}, mayRun: () => true });
  expect(mayUpload(inspectMakefile({ settings }, sources), sources, 'release')).toBe(uploads);
});

test("sources with no build system become an archive, and 'build' names any command but the modules'", async () => {
  const box = projectOf({ README: '', 'pyproject.toml': '[tool.black]\n' });
  configure(box, '[DEFAULT]\nrepository: @/modules\nbuild: false');
  await release(box, 'create 1.0');
  expect(box.sh(`tar -tf ${out}/tar/*.gz`)).toBe('foo-1.0/\nfoo-1.0/README\nfoo-1.0/pyproject.toml');
  configure(box, '[foo]\nbuild: mkdir dist && cp README dist/foo-$_RELEASE_VERSION.jar');
  await release(box, 'create 1.1');
  expect(box.exists(`${out}/tar/foo-1.1.jar.sha256`)).toBe(true);
});

test('a mail whose answer was lost is not sent again', async () => {
  let mails = 0;
  const server = createServer((socket) => {
    socket.write('220 ready\r\n');
    let isData = false;
    createInterface({ input: socket }).on('line', (line) => {
      if (!isData) {
        isData = line === 'DATA';
        socket.write(isData ? '354 go on\r\n' : '250 ok\r\n');
      } else if (line === '.' && ++mails) socket.destroy();
    });
  });
  onTestFinished(() => void server.close());
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const box = project();
  configure(box, `[foo]\nsmtp: 127.0.0.1:${server.address().port}\nmailto: a@example.org`);
  expect(await refusal(box, 'create --no-test 1.0')).toContain('[mail-unconfirmed]');
  expect((await release(box, 'resume')).stderr).toContain('It is not done again');
  expect(mails).toBe(1);
});

test("a failed build shows its log's end, and after the tag a way out that works", async () => {
  const box = project('release:\n\t@seq 500; false\n');
  const said = await refusal(box, 'create --no-test --url=https://example.org/?a&b 1.0');
  expect(said).toMatch(/^(?![^]*\n400\n)[^]*\n500\n/);
  expect(box.read(/The whole log is (\S+)\. /.exec(said)[1])).toContain('\n400\n');
  commit(box, { Makefile: 'release:\n\t@echo chatter\n' });
  const way = /move the tag: (.*)/.exec(await refusal(box, 'resume'))[1];
  expect(box.sh(way)).toMatch(/^(?![^]*(chatter|test-build))[^]*Released foo 1.0/);
  expect((await release(box, 'create --test-only --verbose')).output).toContain('chatter');
});

test('on a terminal each step has one line, with its time', () => {
  const box = project();
  const lines = box
    .sh(`script -qec 'stty cols 72; gbp release create --color=off 1.0' /dev/null </dev/null`)
    .split('\r\n');
  const shown = lines.map((line) => line.split('\r\x1b[K').at(-1)).filter((line) => line.includes('['));
  expect(shown.map((line) => /^gbp:info: \[(.*?)\] .* \(\d+\.\d s\)$/.exec(line)?.[1]).join(' ')).toBe(
    'check test-build tag export build bundle checksum publish link-latest record',
  );
  expect(shown.filter((line) => line.length > 72)).toEqual([]);
  expect(shown.at(-1)).toContain('/1.0.ini');
});

test('-man shows the manual, and quotes or a comment in a path are named', async () => {
  const box = project();
  expect((await release(box, '-man')).stdout).toMatch(/SYNOPSIS[^]*--snapmode/);
  expect((await release(box, 'create -man')).stdout).toMatch(/SYNOPSIS[^]*--snapmode/);
  configure(box, '[foo]\nrel_dir = "@/out"');
  expect(await refusal(box, 'create --dry-run 1.0')).toMatch(/release.conf:2[^]*Leave out the quotes/);
  configure(box, '[foo]\ncopy = @/out # served\nbuild: true # nothing');
  expect((await release(box, 'create --dry-run 1.0')).stderr).toMatch(/^.*:2: the comment is part of 'copy'.*\n?$/);
});

describe('a release that version 0.1.1 left unfinished', () => {
  /** The progress file as that version wrote it, for `create --no-test 1.0`. */
  function stoppedAt(step: string, done: string, state: object) {
    const box = project();
    box.git('tag', '-am', 'foo 1.0', 'v1.0');
    const id = box.git('rev-parse', 'HEAD');
    const named = { mode: 'create', version: '1.0', isSnapshot: false, source: box.cwd, overrides: false };
    const plan = { ...named, revision: { id, ref: id }, tag: { name: 'v1.0', action: 'make' } };
    const progress = {
      format: 1,
      state: { plan, cwd: box.cwd, choices: { test: false }, artifacts: [], built: [], ...state },
      done: `test-build tag export build ${done}`.trim().split(' '),
      current: { name: step, failed: false },
    };
    const work = `${out}/.releases/foo/unfinished`;
    box.write(`${work}/progress.json`, JSON.stringify(progress));
    return { box, work };
  }

  test.each(['tree/foo/dist', 'dist'])('goes on with the files in %s', async (folder) => {
    const { box, work } = stoppedAt('bundle', '', {});
    for (const name of ['tree/foo/built', `${folder}/foo-1.0.zip`, `${folder}/foo-1.0.jar`])
      box.write(`${work}/${name}`, name);
    await release(box, 'resume');
    expect(box.sh(`cd ${out}; ls latest tar/*.{zip,jar}`)).toBe('tar/foo-1.0.jar\ntar/foo-1.0.zip\n\nlatest:\nbuilt');
    await release(box, 'verify');
  });

  test('does not mail again because a new step runs first', async () => {
    const { box } = stoppedAt('announce', 'bundle checksum sign publish link-latest archive record', { news: 'Notes' });
    const mails = mailer(box);
    box.sh('git init -q --bare ../origin.git; git remote add origin ../origin.git');
    expect((await release(box, 'resume --push --mailto a@example.org --mailprg mailer')).stderr).toContain(
      'not done again',
    );
    expect([mails(), box.git('-C', '../origin.git', 'tag')]).toEqual(['', 'v1.0']);
  });
});

test("a plugin's change to the export is made again for a new attempt at the build", async () => {
  const box = project('release:\n\ttest -e $$HOME/ready\n');
  box.write(
    `${box.home}/team.mjs`,
    `import { appendFileSync } from 'node:fs';
    const stamp = { name: 'stamp', after: 'export', describe: () => 'stamp', run: ({ tree }) => appendFileSync(tree + '/stamp', 'x') };
    export default { name: 'team', apiVersion: 1, contributes: { 'release:steps': () => [stamp] } };`,
  );
  box.usePlugin(`${box.home}/team.mjs`);
  await refusal(box, 'create --no-test 1.0');
  box.write(`${box.home}/ready`, '');
  await release(box, 'resume');
  expect(box.read(`${out}/1.0/stamp`)).toBe('x');
});

test('a target that a variable names is read, so a missing one stops the release before --bump commits', async () => {
  const box = projectOf({ VERSION: '1.0\n', Makefile: 'OUT := foo.sh\n$(OUT): VERSION\n\tcp $< $@\n' });
  expect(await refusal(box, 'create --bump minor')).toMatch(/'build: true'.*\[no-build-system\]/);
  expect(box.read('VERSION')).toBe('1.0\n');
});

test.each([
  ['"src": ["foo.c"]', 'CMake'],
  ['"main": "index.js"', 'CMake'],
  ['"main": "lib/foo.js"', "'npm pack'"],
])('beside CMake, a package.json with %s is built with %s', async (field, title) => {
  const box = projectOf({ 'package.json': `{"version": "1.0.0", ${field}}`, 'CMakeLists.txt': 'project(foo NONE)' });
  expect((await release(box, 'create --dry-run 1.0.0')).output).toContain(`sources with ${title}`);
});
