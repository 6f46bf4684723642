import { existsSync, readFileSync } from 'node:fs';
import { get as getHttp, type Agent, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { RequestOptions } from 'node:https';
import { readLimit } from '../limits.ts';
import type { Environment } from '../process/types.ts';
import { hostOf, proxyFor } from './proxy.ts';
import { parseUrl } from './url.ts';
import { Visit } from './visit.ts';

const redirects = [301, 302, 303, 307, 308];

/** An answer that asking again would not change. */
export class FinalFailure extends Error {}

async function proxyAgent(url: URL, env: Environment): Promise<Agent | false> {
  const variable = proxyFor(url, env);
  if (!variable) return false;
  if (!/^https?:\/\//i.test(variable))
    throw new FinalFailure('the proxy variable does not name an http or https proxy');
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(variable)
    : new (await import('http-proxy-agent')).HttpProxyAgent(variable);
}

/** In a tunnel to a numeric address, the agent would have the certificate checked against 'localhost'. */
function checkingHost(url: URL): RequestOptions {
  const host = hostOf(url);
  return {
    checkServerIdentity: (_name, certificate) =>
      process.getBuiltinModule('node:tls').checkServerIdentity(host, certificate),
  };
}

/** Node trusts a list of its own. Curl and requests trust the system's, where a site adds its certificates. */
function trusted(env: Environment): RequestOptions {
  const system =
    env.REQUESTS_CA_BUNDLE || env.CURL_CA_BUNDLE || env.SSL_CERT_FILE || '/etc/ssl/certs/ca-certificates.crt';
  if (!existsSync(system)) return {};
  const files = [system, env.NODE_EXTRA_CA_CERTS ?? ''].filter((file) => existsSync(file));
  return { ca: [...process.getBuiltinModule('node:tls').rootCertificates, ...files.map((file) => readFileSync(file))] };
}

/** Options for a request of `node:http` or `node:https`, so that it follows the proxy variables as downloads do. */
export async function connectionOptions(url: URL, env: Environment = process.env): Promise<RequestOptions> {
  return { agent: await proxyAgent(url, env), ...checkingHost(url), ...(url.protocol === 'https:' && trusted(env)) };
}

async function requestOnce(
  url: URL,
  own: OutgoingHttpHeaders,
  env: Environment,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const get = url.protocol === 'https:' ? (await import('node:https')).get : getHttp;
  const connection = await connectionOptions(url, env);
  const headers = { 'user-agent': 'gbp-ts', accept: '*/*', 'accept-encoding': 'identity', ...own };
  const address = Object.assign(new URL(url), { username: '', password: '' });
  return new Promise((resolve, reject) => {
    // A request that still waits for its proxy does not notice the signal.
    const giveUp = (): void => reject(new Error('aborted'));
    signal.addEventListener('abort', giveUp);
    get(address, { ...connection, headers, signal }, (response) => {
      signal.removeEventListener('abort', giveUp);
      resolve(response);
    }).on('error', reject);
  });
}

/** The response at the end of the redirects. Unlike `fetch`, this leaves the body as the server sent it. */
export async function request(start: URL, env: Environment, signal: AbortSignal): Promise<IncomingMessage> {
  const visit = new Visit(start, env);
  const most = readLimit(env, 'GBPTS_MAX_REDIRECTS');
  for (let url = start, hops = 0; hops <= most; hops++) {
    const response = await requestOnce(url, visit.headersFor(url), env, signal);
    const { location, 'set-cookie': cookies } = response.headers;
    if (!redirects.includes(response.statusCode ?? 0) || !location) return response;
    response.destroy();
    visit.remember(url, cookies);
    url = parseUrl(Buffer.from(location, 'latin1').toString(), url);
  }
  throw new FinalFailure(`it redirects more than ${most} times, the limit in GBPTS_MAX_REDIRECTS`);
}
