import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { sshServer } from '../../../test/support/sshd.ts';
import { aptClient, makeDeb } from './apt-client.ts';
import { commit, configure, listing, mailer, project, refusal, release, withOrigin } from './fixtures.ts';
import { gitHub, gitLab, token } from './forges.ts';

const threeFiles =
  'release:\n\tmkdir dist; for e in zip jar x~y.rpm; do cp VERSION dist/foo-$$_RELEASE_VERSION.$$e; done\n';

describe('GitHub', () => {
  test('gets a draft, its files through a rate limit and a cut upload, and then a release', async () => {
    const box = withOrigin(project(threeFiles));
    const [forge, mails] = [await gitHub(box, { hasDigests: false }), mailer(box)];
    forge.state.releases.push(...[1, 2, 3].map((number) => ({ id: 100 + number, tag_name: `v0.${number}` })));
    configure(box, `[foo]\npublish_to: ${forge.line}\nmailto: a@example.org\nmailprg: mailer`);
    expect(await refusal(box, 'create 1.0 --push')).toContain('GITHUB_TOKEN is not set');
    box.env.GITHUB_TOKEN = 'a-wrong-token';
    expect(await refusal(box, 'create 1.0 --push -v')).toMatch(/^(?![^]*a-wrong-token)[^]*401 .*Bad credentials/);
    box.env.GITHUB_TOKEN = token;
    expect(await refusal(box, 'create 1.0')).toMatch(/does not have the tag 'v1.0'[^]*--push/);
    expect(box.git('tag')).toBe('');

    let uploads = 0;
    forge.hooks.before = (request, response) => {
      if (!request.url.includes('/uploads/')) return false;
      if (++uploads === 1) response.writeHead(403, { 'retry-after': '0' }).end();
      if (uploads !== 3) return uploads === 1;
      const name = new URL(request.url, forge.url).searchParams.get('name');
      forge.state.assets.push({ id: 99, release: 1, name, state: 'starter', content: Buffer.alloc(0) });
      request.destroy();
      return true;
    };
    const { output } = await release(box, 'create --no-test --push --verbose 1.0');
    expect(forge.state.releases.slice(3)).toMatchObject([
      { tag_name: 'v1.0', body: 'Newest notes', draft: false, filesWhenPublished: 6 },
    ]);
    expect(forge.state.assets.map(({ state }) => state)).toEqual(Array(6).fill('uploaded'));
    expect(mails()).toContain('Newest notes');
    expect((await release(box, 'verify')).stdout).toContain(`foo-1.0.x.y.rpm at ${forge.url}/team/foo: ok`);
    expect(output + box.sh(`grep -r ${token} ${box.root} || true`)).not.toContain(token);
    expect(forge.state.leaked).toBe(false);

    forge.state.assets.pop();
    forge.state.assets[0].content = Buffer.from('other');
    forge.state.releases[3].draft = true;
    expect(await refusal(box, 'verify')).toMatch(/: changed[^]*: missing[^]*is a draft/);
  });

  test('a long rate limit stops the release, and a different file is refused unless overridden', async () => {
    const box = withOrigin(project());
    const forge = await gitHub(box);
    box.env.GH_TOKEN = token;
    configure(box, `[foo]\npublish_to: ${forge.line}`);
    const limit = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 3000) };
    forge.hooks.before = ({ url }, response) =>
      url.includes('.tar.gz') && !url.includes('sha256') && Boolean(response.writeHead(403, limit).end());
    expect(await refusal(box, 'create --no-test --push 2.0.0-rc.1')).toMatch(
      /stopped at 'github[^]*\[forge-rate-limit\]/,
    );
    expect(forge.state.releases).toMatchObject([{ draft: true }]);
    forge.hooks.before = undefined;
    forge.state.assets.push({
      id: 99,
      release: 1,
      name: 'foo-2.0.0-rc.1.tar.gz',
      state: 'uploaded',
      content: Buffer.from('other'),
    });
    expect(await refusal(box, 'resume')).toContain('[published-file-differs]');
    await release(box, 'resume --override');
    expect(forge.state.releases).toMatchObject([{ draft: false, prerelease: true, make_latest: 'false' }]);
    await release(box, 'verify');
  });
});

test('GitLab gets the files and then a release with links, and a pre-release is not its latest', async () => {
  const box = withOrigin(project(threeFiles));
  const forge = await gitLab(box);
  forge.state.packages.push(...['foo-doc', 'libfoo'].map((name, id) => ({ id: 100 + id, name, version: '1.0' })));
  configure(box, `[foo]\npublish_to: ${forge.line}`);
  box.env.CI_JOB_TOKEN = token;
  expect(await refusal(box, 'create --push 1.0')).toContain('GITLAB_TOKEN is not set');
  box.env.CI_SERVER_URL = forge.url;
  let uploads = 0;
  forge.hooks.before = (request, response) => {
    if (request.method !== 'PUT') return false;
    if (++uploads === 1) response.writeHead(429, { 'retry-after': '0' }).end('Retry later');
    if (uploads === 5) request.destroy();
    return uploads === 1 || uploads === 5;
  };
  await release(box, 'create --no-test --push 1.0');
  box.env.GITLAB_TOKEN = token;
  await release(box, 'create --no-test --push 1.1.0-rc.1');
  const [stable, candidate] = forge.state.releases;
  expect([stable.description, stable.assets.links.length, forge.state.files.length]).toEqual(['Newest notes', 6, 12]);
  expect(candidate.released_at < stable.released_at).toBe(true);
  await release(box, 'verify');
  stable.assets.links.pop();
  expect(await refusal(box, 'verify 1.0')).toContain('the release has no link to foo-1.0.zip');
});

test('a folder over ssh gets files, links and an archive, and keeps what it has', async () => {
  const box = project();
  const { host } = await sshServer(box);
  const far = `${box.root}/far/it's here`;
  box.write(`${box.root}/file`, '');
  configure(box, `[foo]\npublish_to: ssh ${host}:${box.root}/file/pub`);
  expect(await refusal(box, 'create 1.0')).toContain('is not a folder that you may write');
  expect(box.git('tag')).toBe('');

  configure(box, `[foo]\ndistdir: @/dist\npublish_to: ssh "${host}:${far}" archive=${box.root}/far/old`);
  await release(box, 'create --no-test 1.0');
  await release(box, 'dist');
  box.write(`${far}/foo-1.2.tar.gz`, 'other');
  expect(await refusal(box, 'publish --no-sign')).toContain('[published-file-differs]');
  await release(box, 'publish --no-sign --override');
  expect(listing(box, `${box.root}/far`).map((path) => path.replace("it's here", 'pub'))).toEqual([
    ...['pub', 'pub/.releases', 'pub/.releases/foo', 'pub/.releases/foo/,1.2', 'pub/.releases/foo/,1.2/foo-1.2.tar.gz'],
    ...['pub/foo-1.2.tar.gz', 'pub/foo-1.2.tar.gz.sha256', 'pub/foo.tar.gz foo-1.2.tar.gz'],
    ...['old', 'old/foo-1.0.tar.gz', 'old/foo-1.0.tar.gz.sha256'],
  ]);
  expect((await release(box, 'publish --no-sign')).output).toContain('foo-1.2.tar.gz is already at');
  box.write(`${box.root}/far/old/foo-1.0.tar.gz`, 'other');
  expect(
    (await refusal(box, 'verify'))
      .match(/(?<=: )(ok|changed|missing)$/gm)
      .sort()
      .join(),
  ).toBe('changed,ok,ok,ok,ok,ok');
});

test("an apt repository is filled beside the example plugin's", async () => {
  const box = project(`release:\n\tmkdir dist; cp $$HOME/foo.deb dist/foo_$$_RELEASE_VERSION.deb\n`);
  makeKeys(box, 'one');
  box.usePlugin(`${import.meta.dirname}/../../../examples/plugins/apt-repository`);
  box.sh(`cp ${makeDeb(box, 'foo', '1.0')} ~/foo.deb`);
  configure(box, '[foo]\npublish_to: apt @/apt suite=bookworm\napt-repository: @/flat');
  expect((await release(box, 'create --no-test 1.0')).stderr).toBe('');
  const apt = aptClient(box, box.path('../apt'), 'bookworm main');
  expect(apt('apt-get -qq install foo >&2; cat usr/share/foo/content')).toBe('1.0');
  expect(box.read('../flat/Packages')).toContain('Package: foo');
  expect((await release(box, 'verify')).stdout).toContain('foo_1.0_all.deb at');
  box.write('../apt/dists/bookworm/main/binary-all/Packages', '');
  expect(await refusal(box, 'verify')).toMatch(/is not the one that Release names[^]*is not available at/);
});

test('a pre-release goes only to the apt suites that ask for it', async () => {
  const box = project(`release:\n\tmkdir dist; cp $$HOME/foo.deb dist/foo_$$_RELEASE_VERSION.deb\n`);
  box.sh(`cp ${makeDeb(box, 'foo', '1.0~rc1')} ~/foo.deb`);
  box.write(
    `${box.home}/.release.conf`,
    '[foo]\npublish_to: apt apt sign=no\n  apt apt sign=no suite=next prereleases=yes\n',
  );
  expect((await release(box, 'create --no-test 1.0-rc1')).stderr).toContain('(stable/main) takes no pre-releases');
  expect(box.sh('ls ~/apt/pool')).toBe('next');
});

test('a plugin adds a destination, and keeps its own step and key of a name that is now ours', async () => {
  const box = withOrigin(project());
  box.write(
    `${box.home}/team.mjs`,
    `import { appendFileSync } from 'node:fs';
    const note = (text) => appendFileSync('${box.root}/seen', text + '\\n');
    const step = (name, after) => ({ name, after, describe: () => name, run: ({ settings }) => note(name + settings.words('publish_to')[0]) });
    const shelf = { kind: 'shelf', options: ['row'], open: (context, line) => ({ location: 'shelf ' + line.target,
      sums: async () => new Map(), deliver: async ({ files, notes }) => note([line.options.row, ...files.map(({ name }) => name), await notes()].join()) }) };
    export default { name: 'team', apiVersion: 1,
      contributes: { 'release:steps': () => [step('push', 'record'), step('github', 'push')], 'release:destinations': () => [shelf] } };`,
  );
  box.usePlugin(`${box.home}/team.mjs`);
  box.write(`${box.home}/.release.conf`, '[foo]\npublish_to: /srv/theirs\n  shelf top row=3\n');
  await release(box, 'create --no-test --push 1.0');
  expect(box.read(`${box.root}/seen`)).toBe(
    '3,foo-1.0.tar.gz.sha256,foo-1.0.tar.gz,Newest notes\npush/srv/theirs\ngithub/srv/theirs\n',
  );
  expect(box.git('-C', '../origin.git', 'tag')).toBe('v1.0');
});

test("a plugin's kind wins over a built-in one, which stays within reach", async () => {
  const box = project();
  const kind = "{ kind: 'apt', open: () => ({ location: 'theirs', sums: async () => new Map(), deliver() {} }) }";
  const contributes = `{ 'release:destinations': () => [${kind}] }`;
  box.write(`${box.home}/team.mjs`, `export default { name: 'team', apiVersion: 1, contributes: ${contributes} };`);
  box.usePlugin(`${box.home}/team.mjs`);
  configure(box, '[foo]\npublish_to: apt anywhere\n');
  expect((await box.gbp('release', 'create', '--dry-run', '1.0')).output).toContain('publish at theirs');
  configure(box, '[foo]\npublish_to: builtin-apt here suit=x\n');
  expect(await refusal(box, 'create --dry-run 1.0')).toMatch(/'builtin-apt' takes .*suite/);
});

test('a line that makes no sense is refused with its place, and GBP_SAFE ignores the setting', async () => {
  const box = project();
  for (const [line, said] of [
    ['gihub a/b', 'Start each line with one of'],
    ['apt here prereleases=maybe', 'Give prereleases=yes'],
    ['github a/b url=http://127.0.0.1:1\n\tgitlab a/b url=http://127.0.0.1:1', 'Two lines lead to'],
    ['apt here suit=x', "and not 'suit'"],
    ['github a/b url=http://forge.example.org', 'Plain http is only for this machine'],
  ]) {
    configure(box, `[foo]\npublish_to: ${line}`);
    expect(await refusal(box, 'create --dry-run 1.0')).toMatch(new RegExp(`release.conf:2[^]*${said}`));
  }
  commit(box, { 'release.conf': '[foo]\npublish_to: apt apt sign=no\n' });
  box.env.GBP_SAFE = '1';
  expect((await release(box, 'create --dry-run 1.0')).output).toMatch(
    /^(?![^]*Would publish at)[^]*ignoring 'publish_to'/,
  );
});
