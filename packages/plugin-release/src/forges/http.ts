import { createReadStream, statSync } from 'node:fs';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { connectionOptions } from '@gbp-ts/core/download';

export interface Request {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly headers?: OutgoingHttpHeaders;
  readonly json?: unknown;
  /** The path of a file to send as the body. */
  readonly file?: string;
}

/** How long a connection may stay silent. A forge can take a while to store a large file. */
const longestSilence = 300_000;

function headersOfBody(file: string | undefined, body: Buffer | undefined): OutgoingHttpHeaders {
  if (file) return { 'content-type': 'application/octet-stream', 'content-length': statSync(file).size };
  return body ? { 'content-type': 'application/json', 'content-length': body.length } : {};
}

/** One exchange, with no redirects. Node's `fetch` would pass the proxy variables by. */
export async function send(url: URL, request: Request, signal: AbortSignal): Promise<IncomingMessage> {
  const { method = 'GET', json, file } = request;
  const client = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  const body = json === undefined ? undefined : Buffer.from(JSON.stringify(json));
  const headers = { 'user-agent': 'gbp-ts', ...headersOfBody(file, body), ...request.headers };
  const options = { ...(await connectionOptions(url)), method, headers, signal, timeout: longestSilence };
  return new Promise((resolve, reject) => {
    const outgoing = client.request(url, options, resolve).on('error', reject);
    outgoing.on('timeout', () => outgoing.destroy(new Error('it does not answer')));
    if (!file) {
      outgoing.end(body);
      return;
    }
    const content = createReadStream(file).on('error', (error) => outgoing.destroy(error));
    content.pipe(outgoing.on('close', () => content.destroy()));
  });
}

/** The seconds to wait, if this answer is a rate limit. */
export function rateLimitOf({ statusCode, headers }: IncomingMessage): number | undefined {
  if (statusCode !== 403 && statusCode !== 429) return undefined;
  const header = (name: string): number => Number(headers[`x-${name}`] ?? headers[name] ?? NaN);
  if (header('retry-after') >= 0) return header('retry-after');
  // The server's clock set the time, and ours may differ.
  const now = (Date.parse(headers.date ?? '') || Date.now()) / 1000;
  if (header('ratelimit-remaining') === 0 && header('ratelimit-reset') > 0)
    return Math.max(Math.ceil(header('ratelimit-reset') - now), 1);
  return statusCode === 429 ? 60 : undefined;
}

export function nextPageOf({ headers }: IncomingMessage): string | undefined {
  return /<([^<>]+)>; *rel="next"/.exec(String(headers.link ?? ''))?.[1];
}
