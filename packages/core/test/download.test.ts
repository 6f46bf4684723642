import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../../test/support/http.ts';
import { createTarball, sandbox } from '../../../test/support/sandbox.ts';
import { download, downloadIfPresent, fileNameOfUrl } from '../src/download/index.ts';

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

test.each([
  ['http://example.org/a/foo%2B1.tar.gz?x=1#y', 'foo+1.tar.gz'],
  ['http://example.org/files/foo-1.tar.gz/download', 'foo-1.tar.gz'],
  ['http://example.org/..%2F..%2Fx', '.._.._x'],
  ['http://example.org/', 'download'],
])('%s is saved as %s', (url, name) => {
  expect(fileNameOfUrl(url)).toBe(name);
});
