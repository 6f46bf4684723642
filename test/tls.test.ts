import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { configure, project, refusal, release } from '../packages/plugin-release/test/fixtures.ts';
import { makeCertificate } from './support/certificate.ts';
import { listen, serve } from './support/http.ts';
import { createPackage, createTarball, sandbox } from './support/sandbox.ts';
import { smtpServer } from './support/smtp.ts';

describe('a download over HTTPS', () => {
  async function setUp(certifiedAddress?: string) {
    const box = sandbox();
    createPackage(box);
    const tarball = readFileSync(createTarball(box, '1.1'));
    const certificate = makeCertificate(box, certifiedAddress);
    const asked: string[] = [];
    const site = await serve(({ url }, response) => {
      asked.push(url);
      if (url.endsWith('.gz')) response.end(tarball);
      else response.writeHead(404).end();
    }, certificate);
    const args = ['import-orig', '--no-interactive', `${site}/foo-1.1.tar.gz`];
    const arrived = () => readFileSync(box.path('../foo_1.1.orig.tar.gz')).equals(tarball);
    return { box, certificate, site, asked, args, arrived };
  }

  test('is refused until the certificate is trusted', async () => {
    const { box, certificate, asked, args, arrived } = await setUp();
    const before = box.snapshot();
    const { stderr } = await box.gbpFails(...args);
    expect(stderr).toMatch(/self-signed certificate[^]*NODE_EXTRA_CA_CERTS/);
    expect(stderr).not.toContain('trying again');
    expect([box.snapshot(), asked]).toEqual([before, []]);
    box.env.NODE_EXTRA_CA_CERTS = certificate.path;
    await box.gbp(...args);
    expect(arrived()).toBe(true);
  });

  test("is refused with another host's certificate", async () => {
    const { box, certificate, asked, args } = await setUp('127.0.0.2');
    box.env.NODE_EXTRA_CA_CERTS = certificate.path;
    expect((await box.gbpFails(...args)).stderr).toContain('does not match');
    expect(asked).toEqual([]);
  });

  test("goes through a proxy's tunnel, where the certificate is checked too", async () => {
    const { box, certificate, site, args, arrived } = await setUp();
    const tunnels = new Set<string>();
    const proxy = createServer().on('connect', ({ url }, client) => {
      tunnels.add(`https://${url}`);
      const server = connect(Number(new URL(site).port), '127.0.0.1');
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(server).pipe(client);
      for (const end of [client, server]) end.on('error', () => undefined);
    });
    box.env.https_proxy = await listen(proxy);
    expect((await box.gbpFails(...args)).stderr).toContain('self-signed certificate');
    box.env.NODE_EXTRA_CA_CERTS = certificate.path;
    await box.gbp(...args);
    expect([arrived(), ...tunnels]).toEqual([true, site]);
  });
});

describe('an announcement', () => {
  // It is on loopback, yet not one of the names of this machine's own relay, which is spared STARTTLS.
  const host = '127.0.0.2';

  test.each([
    ['STARTTLS', 'smtp'],
    ['implicit TLS', 'smtps'],
  ])('over %s waits, with its password, until the certificate is trusted', async (_kind, scheme) => {
    const box = project();
    const certificate = makeCertificate(box, host);
    const server = await smtpServer('100%', { host, certificate, secure: scheme === 'smtps' });
    configure(box, `[foo]\nsmtp: ${scheme}://me:100%@${server.address}\nmailto: a@example.org`);
    expect(await refusal(box, 'create --no-test 1.0')).toMatch(/self-signed certificate[^]*NODE_EXTRA_CA_CERTS/);
    expect(server).toMatchObject({ logins: 0, mails: [] });
    box.env.NODE_EXTRA_CA_CERTS = certificate.path;
    await release(box, 'resume');
    expect(server.mails).toMatchObject([{ user: 'me', encrypted: true, to: ['a@example.org'] }]);
  });

  test('sends no password to a server that offers no TLS', async () => {
    const box = project();
    const server = await smtpServer('secret', { host });
    configure(box, `[foo]\nsmtp: smtp://me:secret@${server.address}\nmailto: a@example.org`);
    expect(await refusal(box, 'create --no-test 1.0')).toMatch(/STARTTLS[^]*\[mail-failed\]/);
    expect(server).toMatchObject({ logins: 0, mails: [] });
  });
});
