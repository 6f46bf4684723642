import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeCertificate } from '../../../test/support/certificate.ts';
import { listen, serve } from '../../../test/support/http.ts';
import { createTarball, sandbox } from '../../../test/support/sandbox.ts';
import { download, downloadIfPresent, fileNameOfUrl } from '../src/download/index.ts';
import { parseNetrc } from '../src/download/netrc.ts';
import { proxyFor } from '../src/download/proxy.ts';

async function setUp(listener) {
  const server = createServer(listener);
  const site = await listen(server);
  const box = sandbox();
  const warnings: string[] = [];
  const stop = new AbortController();
  const context = { log: { warn: (text) => warnings.push(text), progress: () => undefined }, signal: stop.signal };
  const fetched = async (url, options?) => {
    await download(context, url, box.path('file'), options);
    return readFileSync(box.path('file'));
  };
  return { box, server, context, site, fetched, warnings, stop };
}

test('redirects are followed, but not for ever and not to a file', async () => {
  const targets = { '/a': 'b', '/loop': '/loop', '/file': 'file:///nonexistent' };
  const { site, fetched } = await setUp(({ url }, response) =>
    targets[url] ? response.writeHead(302, { location: targets[url] }).end() : response.end(url),
  );
  expect(String(await fetched(`${site}/a`))).toBe('/b');
  await expect(fetched(`${site}/loop`)).rejects.toThrow('redirects more than');
  await expect(fetched(`${site}/file`)).rejects.toThrow('not an http');
});

test.each([
  ['declared', (response) => response.writeHead(200, { 'content-length': 2000 }).write('start')],
  ['sent', (response) => response.write(Buffer.alloc(2000))],
  ['unpacked', (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('a'.repeat(2000)))],
])('a download stops at the limit on the size that is %s', async (_kind, answer) => {
  const { box, site, fetched, warnings } = await setUp((_request, response) => answer(response));
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('GBPTS_MAX_BYTES', '1K');
  await expect(fetched(site)).rejects.toThrow('more than 1024 bytes');
  expect([box.exists('file'), warnings]).toEqual([false, []]);
});

test('a server error and a cut body are tried again', async () => {
  const answers = [
    (response) => response.writeHead(503).end(),
    (response) => response.writeHead(200, { 'content-length': 99 }).write('half', () => response.destroy()),
    (response) => response.end('whole'),
  ];
  const { site, fetched, warnings } = await setUp((_request, response) => answers.shift()(response));
  expect(String(await fetched(site))).toBe('whole');
  expect(warnings).toEqual([expect.stringContaining('503'), expect.stringContaining('cut short')]);
});

test('a body that stalls times out, and leaves no file', async () => {
  const { box, site, fetched } = await setUp((_request, response) => response.write('start'));
  await expect(fetched(site, { timeout: 0.1 })).rejects.toThrow('timed out');
  expect(box.exists('file')).toBe(false);
});

test('a missing file is asked for once, and a password is sent but not shown', async () => {
  const seen: string[] = [];
  const { box, context, site, fetched } = await setUp(({ headers }, response) => {
    seen.push(headers.authorization);
    response.writeHead(404).end();
  });
  await expect(fetched(site.replace('//', '//me:secret@'))).rejects.toThrow(
    `Cannot download ${site}: the server answers 404`,
  );
  expect(seen).toEqual([`Basic ${btoa('me:secret')}`]);
  expect(await downloadIfPresent(context, site, box.path('file'))).toBe(false);
});

test('an interrupt ends a download at once', async () => {
  const { site, fetched, stop, warnings } = await setUp(() => stop.abort(new Error('Interrupted')));
  await expect(fetched(site)).rejects.toThrow('Interrupted');
  expect(warnings).toEqual([]);
});

test("Content-Encoding never changes a file's bytes", async () => {
  let body: Buffer;
  const { box, site, fetched } = await setUp((_request, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(body),
  );
  const [gz, xz, tar] = ['tar.gz', 'tar.xz', 'tar'].map((extension) =>
    readFileSync(createTarball(box, '1.0', extension)),
  );
  const script = Buffer.from('#!/bin/sh\n');
  for (const [name, sent, wanted] of [
    ['foo.tar.gz', gz, gz],
    ['download', gz, gz],
    ['foo.tar.xz', xz, xz],
    ['foo.tar.gz', gzipSync(gz), gz],
    ['foo.tar.xz', gzipSync(xz), xz],
    ['foo.tar', gzipSync(tar), tar],
    ['script', gzipSync(script), script],
  ]) {
    body = sent;
    expect((await fetched(`${site}/${name}`)).equals(wanted), name).toBe(true);
  }
});

test('the proxy variables are honoured', async () => {
  const { server, site, fetched } = await setUp(({ url }, response) => response.end(url));
  server.on('connect', ({ url }, socket) => socket.end(`HTTP/1.1 407 Tunnel to ${url}\r\n\r\n`));
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of Object.keys(process.env).filter((key) => /proxy$/i.test(key))) vi.stubEnv(name, '');
  vi.stubEnv('http_proxy', site);
  vi.stubEnv('HTTPS_PROXY', site);
  expect(String(await fetched(`${site}/a`))).toBe(`${site}/a`);
  await expect(fetched(site.replace('http', 'https'))).rejects.toThrow('Tunnel to 127.0.0.1');
  vi.stubEnv('no_proxy', '127.0.0.1');
  expect(String(await fetched(`${site}/a`))).toBe('/a');
});

test('a proxy needs no scheme, and no_proxy takes domains, networks and ports', () => {
  const proxy = (url, no_proxy) => proxyFor(new URL(url), { ALL_PROXY: 'proxy.example.org:3128', no_proxy });
  expect(proxy('https://example.org/', '')).toBe('http://proxy.example.org:3128');
  for (const [url, exempts, doesNot] of [
    ['http://a.example.org/', 'x, example.org', 'ample.org'],
    ['http://example.org./', '.EXAMPLE.org', 'a.example.org'],
    ['https://a.example.org/', '*.example.org:443', 'example.org:80'],
    ['http://192.0.2.7:81/', '192.0.2.0/29', '192.0.2.8/29,192.0.2.0/99,::/0'],
    ['http://[2001:db8::1]/', '2001:db8::/32', '2001:db9::/32'],
    ['http://[2001:db8::1]:81/', '[2001:db8::1]:81', '[2001:db8::1]:82'],
    ['http://example.org/', '*', ',.'],
  ]) {
    expect([proxy(url, exempts), Boolean(proxy(url, doesNot))], url).toEqual([undefined, true]);
  }
});

test('a password and cookies follow a redirect to the same server, and to no other', async () => {
  const echo = ({ headers }, response) =>
    response.end(`${atob(headers.authorization?.slice(6) ?? '')} ${headers.cookie}`);
  const other = (await serve(echo)).replace('127.0.0.1', 'localhost');
  const cookies = ['a=1; Path=/', 'b=2; Path=/else', 'c=3; Secure', 'd=4', 'd=; Max-Age=0'];
  const { box, context, site, fetched } = await setUp((request, response) => {
    const location = { '/same': `${site}/end`, '/other': `${other}/end` }[request.url];
    if (location) response.writeHead(302, { location, 'set-cookie': cookies }).end();
    else echo(request, response);
  });
  Object.assign(context, { env: { HOME: box.home } });
  const said = async (login, path) => String(await fetched(site.replace('//', `//${login}`) + path));
  expect(await said('me:p%40ss%@', '/same')).toBe('me:p@ss% a=1');
  expect(await said('me:word@', '/other')).toBe(' undefined');
  box.write(`${box.home}/_netrc`, 'default login any password one\n');
  expect([await said('', '/same'), await said('', '/other')]).toEqual(['any:one a=1', ' undefined']);
  box.write(
    `${box.home}/.netrc`,
    'machine 127.0.0.1 login me password here\nmachine localhost login me password there',
  );
  expect([await said('me@', '/same'), await said('', '/other')]).toEqual(['me:here a=1', 'me:there undefined']);
});

test('.netrc may have comments, quotes, macros and several lines to an entry', () => {
  const text = `# machine x login y\r\nmachine A.example.org\r\n login me account machine password "a \\"b#"
macdef init\nmachine macro login no\n\nmachine a.example.org login later\ndefault login anonymous`;
  expect(Object.fromEntries(parseNetrc(text))).toEqual({ 'a.example.org': 'me:a "b#', '': 'anonymous:' });
});

test("the certificates that curl's variable names are trusted", async () => {
  const { box, context, fetched } = await setUp(() => undefined);
  const certificate = makeCertificate(box);
  const site = await serve((_request, response) => response.end('secure'), certificate);
  Object.assign(context, { env: {} });
  await expect(fetched(site)).rejects.toThrow('self-signed');
  Object.assign(context, { env: { CURL_CA_BUNDLE: certificate.path } });
  expect(String(await fetched(site))).toBe('secure');
});

test.each([
  ['http://example.org/a/foo%2B1.tar.gz?x=1#y', 'foo+1.tar.gz'],
  ['http://example.org/files/foo-1.tar.gz/download', 'foo-1.tar.gz'],
  ['http://example.org/..%2F..%2Fx', '.._.._x'],
  ['http://example.org/', 'download'],
])('%s is saved as %s', (url, name) => {
  expect(fileNameOfUrl(url)).toBe(name);
});
