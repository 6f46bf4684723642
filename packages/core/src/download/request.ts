import { get as getHttp, type Agent, type IncomingMessage } from 'node:http';
import type { RequestOptions } from 'node:https';
import { getProxyForUrl } from 'proxy-from-env';
import { readLimit } from '../limits.ts';
import { parseUrl } from './url.ts';

const redirects = [301, 302, 303, 307, 308];

/** An answer that asking again would not change. */
export class FinalFailure extends Error {}

async function proxyAgent(url: URL): Promise<Agent | false> {
  const variable = getProxyForUrl(url.href);
  if (!variable) return false;
  if (!/^https?:\/\//i.test(variable))
    throw new FinalFailure('the proxy variable does not name an http or https proxy');
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(variable)
    : new (await import('http-proxy-agent')).HttpProxyAgent(variable);
}

/** In a tunnel to a numeric address, the agent would have the certificate checked against 'localhost'. */
function checkingHost({ hostname }: URL): RequestOptions {
  const host = hostname.replace(/^\[|\]$/g, '');
  return {
    checkServerIdentity: (_name, certificate) =>
      process.getBuiltinModule('node:tls').checkServerIdentity(host, certificate),
  };
}

async function requestOnce(url: URL, signal: AbortSignal): Promise<IncomingMessage> {
  const get = url.protocol === 'https:' ? (await import('node:https')).get : getHttp;
  const agent = await proxyAgent(url);
  const headers = { 'user-agent': 'gbp-ts', accept: '*/*', 'accept-encoding': 'identity' };
  return new Promise((resolve, reject) => {
    // A request that still waits for its proxy does not notice the signal.
    const giveUp = (): void => reject(new Error('aborted'));
    signal.addEventListener('abort', giveUp);
    get(url, { agent, headers, signal, ...checkingHost(url) }, (response) => {
      signal.removeEventListener('abort', giveUp);
      resolve(response);
    }).on('error', reject);
  });
}

/** The response at the end of the redirects. Unlike `fetch`, this leaves the body as the server sent it. */
export async function request(url: URL, signal: AbortSignal, hops = 0): Promise<IncomingMessage> {
  const response = await requestOnce(url, signal);
  const { location } = response.headers;
  if (!redirects.includes(response.statusCode ?? 0) || !location) return response;
  response.destroy();
  const most = readLimit(process.env, 'GBPTS_MAX_REDIRECTS');
  if (hops >= most) throw new FinalFailure(`it redirects more than ${most} times, the limit in GBPTS_MAX_REDIRECTS`);
  return request(parseUrl(Buffer.from(location, 'latin1').toString(), url), signal, hops + 1);
}
