import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';
import type { Certificate } from './certificate.ts';

interface ReceivedMail {
  readonly from: string;
  readonly to: string[];
  /** Who logged in, if anyone did. */
  readonly user: string | undefined;
  readonly encrypted: boolean;
  /** Headers and body as they were sent, with `\n` for line ends. */
  readonly message: string;
}

interface ServerOptions {
  readonly host?: string;
  /** With it, the server offers STARTTLS. */
  readonly certificate?: Certificate;
  /** Whether it speaks TLS from the first byte. */
  readonly secure?: boolean;
}

/** An SMTP server on loopback that lasts as long as the test. Set `refusing` to make it turn mail down. */
export async function smtpServer(password?: string, { host = '127.0.0.1', certificate, secure }: ServerOptions = {}) {
  const inbox = { address: '', mails: [] as ReceivedMail[], logins: 0, refusing: false };
  const server = new SMTPServer({
    authOptional: password === undefined,
    allowInsecureAuth: true,
    disabledCommands: certificate ? [] : ['STARTTLS'],
    key: certificate?.key,
    cert: certificate?.cert,
    secure,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth(login, _session, done) {
      inbox.logins++;
      done(login.password === password ? null : new Error('Wrong password'), { user: login.username });
    },
    onMailFrom: (_address, _session, done) => done(inbox.refusing ? new Error('Not today') : undefined),
    async onData(stream, { envelope, user, secure: encrypted }, done) {
      const message = (await text(stream)).replaceAll('\r\n', '\n');
      const to = envelope.rcptTo.map(({ address }) => address);
      inbox.mails.push({ from: envelope.mailFrom.address, to, user: user || undefined, encrypted, message });
      done();
    },
  });
  // A client that a test kills resets its connection.
  server.on('error', () => undefined);
  await new Promise<void>((listening) => server.listen(0, host, listening));
  onTestFinished(() => new Promise<void>((closed) => server.close(closed)));
  inbox.address = `${host}:${(server.server.address() as AddressInfo).port}`;
  return inbox;
}
