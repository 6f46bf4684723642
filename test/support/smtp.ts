import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

interface ReceivedMail {
  readonly from: string;
  readonly to: string[];
  /** Who logged in, if anyone did. */
  readonly user: string | undefined;
  /** Headers and body as they were sent, with `\n` for line ends. */
  readonly message: string;
}

/** An SMTP server on loopback that lasts as long as the test. Set `refusing` to make it turn mail down. */
export async function smtpServer(password?: string) {
  const inbox = { address: '', mails: [] as ReceivedMail[], refusing: false };
  const server = new SMTPServer({
    authOptional: password === undefined,
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: (login, _session, done) =>
      login.password === password ? done(null, { user: login.username }) : done(new Error('Wrong password')),
    onMailFrom: (_address, _session, done) => done(inbox.refusing ? new Error('Not today') : undefined),
    async onData(stream, { envelope, user }, done) {
      const message = (await text(stream)).replaceAll('\r\n', '\n');
      const to = envelope.rcptTo.map(({ address }) => address);
      inbox.mails.push({ from: envelope.mailFrom.address, to, user: user || undefined, message });
      done();
    },
  });
  // A client that a test kills resets its connection.
  server.on('error', () => undefined);
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => new Promise<void>((closed) => server.close(closed)));
  inbox.address = `127.0.0.1:${(server.server.address() as AddressInfo).port}`;
  return inbox;
}
