import type { OutgoingHttpHeaders } from 'node:http';
import type { Environment } from '../process/types.ts';
import { readNetrc } from './netrc.ts';
import { hostOf } from './proxy.ts';
import { unescapeBytes } from './url.ts';

interface Cookie {
  readonly pair: string;
  readonly host: string;
  readonly path: string;
  readonly isSecure: boolean;
}

/** The same server: the same host and port, or the step from plain HTTP to HTTPS. */
function isSameServer(from: URL, to: URL): boolean {
  const isUpgrade = from.hostname === to.hostname && !from.port && !to.port && to.protocol === 'https:';
  return from.origin === to.origin || isUpgrade;
}

/** The passwords and cookies of one chain of redirects. Each goes only to the host that it belongs to. */
export class Visit {
  private readonly netrc: Map<string, string>;
  private readonly cookies = new Map<string, Cookie>();
  private withPassword: URL | undefined;

  constructor(
    private readonly start: URL,
    env: Environment,
  ) {
    this.netrc = readNetrc(env);
  }

  headersFor(url: URL): OutgoingHttpHeaders {
    if (url.username || url.password) this.withPassword = url;
    const login = this.loginFor(url);
    const cookies = [...this.cookies.values()].filter(
      ({ host, path, isSecure }) =>
        host === url.hostname &&
        `${url.pathname}/`.startsWith(path.replace(/\/?$/, '/')) &&
        (!isSecure || url.protocol === 'https:'),
    );
    return {
      ...(login && { authorization: `Basic ${Buffer.from(login, 'latin1').toString('base64')}` }),
      ...(cookies.length > 0 && { cookie: cookies.map(({ pair }) => pair).join('; ') }),
    };
  }

  /** @param headers The `Set-Cookie` lines of the answer to `url`. */
  remember({ hostname: host, pathname }: URL, headers: readonly string[] = []): void {
    for (const header of headers) {
      const [pair = '', ...attributes] = header.split(';').map((part) => part.trim());
      const attribute = (name: string): string | undefined =>
        attributes.find((text) => `${text.toLowerCase()}=`.startsWith(`${name}=`))?.slice(name.length + 1);
      const path = attribute('path') || pathname.slice(0, pathname.lastIndexOf('/'));
      const key = [host, path, pair.split('=')[0]].join(' ');
      const life = Number(attribute('max-age') ?? Date.parse(attribute('expires') ?? '') - Date.now());
      if (life <= 0) this.cookies.delete(key);
      else this.cookies.set(key, { pair, host, path, isSecure: attribute('secure') !== undefined });
    }
  }

  private loginFor(url: URL): string | undefined {
    const given = this.withPassword && isSameServer(this.withPassword, url) ? this.withPassword : undefined;
    const stored = this.netrc.get(hostOf(url)) ?? (isSameServer(this.start, url) ? this.netrc.get('') : undefined);
    if (!given) return stored;
    const login = unescapeBytes(`${given.username}:${given.password}`);
    // An address may name the user alone.
    return !given.password && stored?.startsWith(login) ? stored : login;
  }
}
