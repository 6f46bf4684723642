import { findProgram, missingProgram, quoteShell, splitShell, type Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';

/** A server, or a shell command that reads the message. */
type MailRoute = { readonly server: URL } | { readonly command: string };

function serverOf(settings: Settings, value: string): URL {
  const text = value.includes('://') ? value : `smtp://${value}`;
  if (/^smtps?:\/\/[^/]/.test(text) && URL.canParse(text)) return new URL(text);
  throw settings.invalid('smtp', 'Give HOST:PORT, smtp://USER@HOST:PORT or smtps://USER@HOST:PORT.');
}

/** How mail leaves, by `smtp` or `mailprg`. It throws if the program is missing, so it serves as a check. */
export function mailRoute({ env }: Context<unknown>, settings: Settings): MailRoute {
  const server = settings.command('smtp');
  if (server) return { server: serverOf(settings, server) };
  const command = settings.command('mailprg');
  if (!command) {
    const places = ['/usr/lib/sendmail', '/usr/sbin/sendmail', 'sendmail'];
    const sendmail = places.map((name) => findProgram(name, env)).find(Boolean);
    if (!sendmail) throw missingProgram('sendmail');
    return { command: `${quoteShell(sendmail)} -t -oi` };
  }
  if (findProgram(command, env)) return { command: quoteShell(command) };
  // Only the shell can tell what more than a program and its arguments would run.
  if (/[$~`;&|<>(){}]|^\w+=/.test(command)) return { command };
  const [program = ''] = splitShell(command);
  if (findProgram(program, env)) return { command };
  throw missingProgram(program.endsWith('/sendmail') ? 'sendmail' : program);
}

/** The entries of `mailto`, which commas or line ends separate. */
export function recipients(settings: Settings): string[] {
  const entries = (settings.get('mailto') ?? '').match(/(?:"[^"\n]*"|[^,\n])+/g) ?? [];
  const addresses = entries
    .flatMap((entry) => (/[<(]/.test(entry) ? entry.trim() : entry.split(/\s+/)))
    .filter(Boolean);
  if (addresses.some((address) => /[:\p{Cc}]/u.test(address.replace(/"[^"]*"/g, ''))))
    throw settings.invalid('mailto', 'Give addresses, with commas between them.');
  return addresses;
}
