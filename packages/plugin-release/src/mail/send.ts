import { unescape } from 'node:querystring';
import { errorMessage, GbpError, type Context } from '@gbp-ts/core';
import type { SendMailOptions } from 'nodemailer';
import type { Settings } from '../config/settings.ts';
import { findReleaser } from '../records/releaser.ts';
import { withUnknownOutcome } from '../runner/outcome.ts';
import { mailRoute } from './route.ts';

export interface Mail {
  readonly to: readonly string[];
  readonly subject: string;
  readonly text: string;
}

async function sendToServer({ env, log }: Context<unknown>, server: URL, message: SendMailOptions): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const user = unescape(server.username);
  const secure = server.protocol === 'smtps:';
  const dialogue = { hasInvitedData: false };
  const listen = ({ tnx }: { tnx?: string }, line: unknown): void => {
    if (tnx === 'server' && String(line).startsWith('354')) dialogue.hasInvitedData = true;
  };
  const transport = createTransport({
    transactionLog: true,
    logger: { trace: listen, debug: listen, info: listen, warn: listen, error: listen, fatal: listen },
    host: server.hostname.replace(/^\[|\]$/g, ''),
    port: Number(server.port) || (secure ? 465 : 25),
    secure,
    // A relay on this machine seldom has a valid certificate. Elsewhere, a password never travels in the clear.
    ...(/^(localhost|127\.0\.0\.1|\[::1\])$/.test(server.hostname) ? { ignoreTLS: true } : { requireTLS: user !== '' }),
    ...(user && { auth: { user, pass: env.GBP_SMTP_PASSWORD ?? unescape(server.password) } }),
  });
  try {
    const { rejected } = await transport.sendMail(message);
    if (rejected.length > 0) log.warn(`${server.host} refused the mail for ${JSON.stringify(rejected)}`);
  } catch (cause) {
    if (dialogue.hasInvitedData && !(cause as { responseCode?: number }).responseCode) {
      throw withUnknownOutcome(
        new GbpError(
          'mail-unconfirmed',
          `${server.host} was sent the mail, but its answer was lost: ${errorMessage(cause)}`,
          'The mail has probably left. Resuming does not send it again unless you say so on a terminal.',
          { cause },
        ),
      );
    }
    throw new GbpError(
      'mail-failed',
      `Cannot send mail through ${server.host}: ${errorMessage(cause)}`,
      "Check 'smtp' in release.conf. A login takes GBP_SMTP_PASSWORD, and a private certificate NODE_EXTRA_CA_CERTS.",
      { cause },
    );
  } finally {
    transport.close();
  }
}

async function sendToProgram(context: Context<unknown>, command: string, message: SendMailOptions): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const composed = await createTransport({ streamTransport: true, buffer: true, newline: 'unix' }).sendMail(message);
  await context.effects.shell(command, { input: composed.message as Buffer });
}

/** For a step's `byHand`. */
export function mailByHand({ to, subject, text }: Mail): string {
  return `send this mail yourself:\nTo: ${to.join(', ')}\nSubject: ${subject}\n\n${text}`;
}

/** Sends plain text through the `smtp` or `mailprg` of the settings, from `mailfrom` or the user. */
export async function sendMail(context: Context<unknown>, settings: Settings, mail: Mail): Promise<void> {
  if (mail.to.length === 0) return;
  const route = mailRoute(context, settings);
  await context.effects.perform(`mail '${mail.subject}' to ${mail.to.join(', ')}`, async () => {
    const { name, email } = await findReleaser(context);
    const message: SendMailOptions = {
      from: settings.get('mailfrom') ?? { name, address: email },
      // A local user's name has no domain, and would be taken for a person's name.
      to: mail.to.map((address) => (/[@<]/.test(address) ? address : { name: '', address })),
      subject: mail.subject,
      // To a sendmail without -oi, a line with one dot ends the message.
      text: mail.text.replace(/^\.$/gm, ' .'),
      textEncoding: 'quoted-printable',
    };
    if ('server' in route) await sendToServer(context, route.server, message);
    else await sendToProgram(context, route.command, message);
  });
}
