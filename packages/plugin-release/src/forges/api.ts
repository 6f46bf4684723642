import { createHash } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { errorMessage, GbpError, type Context } from '@gbp-ts/core';
import { nextPageOf, rateLimitOf, send, type Request } from './http.ts';
import { isPrivate, type Access } from './access.ts';

const longestWait = 120;
const mostHops = 6;

/** A forge's REST API. The token goes only to its own host, and no message holds it. */
export class Api {
  private readonly trusted: Set<string>;

  constructor(
    private readonly context: Context<unknown>,
    private readonly access: Access,
    private readonly headers: OutgoingHttpHeaders = {},
  ) {
    this.trusted = new Set([new URL(access.root).origin]);
  }

  /** Lets the token go to an address that the API itself has named, as for uploads. */
  trust(url: URL): void {
    if (isPrivate(url)) this.trusted.add(url.origin);
  }

  async call<Result>(path: string, request: Request = {}): Promise<Result> {
    return this.read<Result>(await this.exchange(path, request), path, request);
  }

  /** Nothing if there is no such thing. */
  async find<Result>(path: string): Promise<Result | undefined> {
    const response = await this.exchange(path, {});
    if (response.statusCode !== 404) return this.read<Result>(response, path, {});
    response.resume();
    return undefined;
  }

  async *list<Item>(path: string): AsyncGenerator<Item> {
    let next: string | undefined = `${path}${path.includes('?') ? '&' : '?'}per_page=100`;
    while (next) {
      const response = await this.exchange(next, {});
      const items = await this.read<Item[]>(response, path, {});
      if (!Array.isArray(items)) throw this.refusal(`GET ${path} did not answer with a list`);
      yield* items;
      next = items.length > 0 ? nextPageOf(response) : undefined;
    }
  }

  async all<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    for await (const item of this.list<Item>(path)) items.push(item);
    return items;
  }

  /** The SHA-256 sum of a download. */
  async sumOf(path: string): Promise<string> {
    const response = await this.exchange(path, { headers: { accept: 'application/octet-stream' } });
    if (response.statusCode !== 200) await this.read(response, path, {});
    const hash = createHash('sha256');
    await this.guarded(async () => {
      for await (const chunk of response) hash.update(chunk as Buffer);
    });
    return hash.digest('hex');
  }

  refusal(reason: string): GbpError {
    return new GbpError(
      'forge-refused',
      this.redacted(`${this.access.location}: ${reason}`),
      `Check 'publish_to' in release.conf, and that the token in ${this.access.variable} may make releases there.`,
    );
  }

  private async exchange(path: string, request: Request): Promise<IncomingMessage> {
    const { log, signal } = this.context;
    let url = new URL(/^https?:/.test(path) ? path : this.access.root + path);
    for (let hop = 1; ; hop++) {
      const headers = { ...this.headers, ...(this.trusted.has(url.origin) && this.access.headers), ...request.headers };
      log.debug(`${request.method ?? 'GET'} ${url.origin}${url.pathname}`);
      const response = await this.guarded(send.bind(undefined, url, { ...request, headers }, signal));
      const { statusCode = 0, headers: answer } = response;
      const wait = rateLimitOf(response);
      const isRedirect = (request.method ? [307, 308] : [301, 302, 303, 307, 308]).includes(statusCode);
      if (wait === undefined && !(isRedirect && answer.location && hop < mostHops)) return response;
      response.destroy();
      if (wait === undefined) url = new URL(answer.location ?? '', url);
      else if (wait > longestWait || hop >= mostHops) {
        throw new GbpError(
          'forge-rate-limit',
          `${this.access.location} takes no more requests for ${wait} seconds`,
          'Run the same command after that.',
        );
      } else {
        log.warn(`${this.access.location} limits our requests, so we wait ${wait} s`);
        await pause(wait * 1000, undefined, { signal });
      }
    }
  }

  private async read<Result>(response: IncomingMessage, path: string, { method = 'GET' }: Request): Promise<Result> {
    const { statusCode = 0 } = response;
    const body = await this.guarded(() => text(response));
    const excerpt = this.redacted(body)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .slice(0, 300);
    const answer = `${method} ${path.replace(/\?.*/, '')} was answered with ${statusCode} ${excerpt}`.trim();
    if (statusCode >= 500) throw this.unavailable(answer);
    if (statusCode >= 300) throw this.refusal(answer);
    try {
      return JSON.parse(body || '{}') as Result;
    } catch {
      throw this.refusal(`${answer}, which is not the API's answer`);
    }
  }

  private async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      this.context.signal.throwIfAborted();
      throw this.unavailable(errorMessage(error));
    }
  }

  private unavailable(reason: string): GbpError {
    return new GbpError(
      'forge-unavailable',
      this.redacted(`Cannot reach ${this.access.location}: ${reason}`),
      'Check the address and the network, or try again later. A private certificate needs NODE_EXTRA_CA_CERTS.',
    );
  }

  private redacted(message: string): string {
    return this.access.token ? message.replaceAll(this.access.token, '***') : message;
  }
}
