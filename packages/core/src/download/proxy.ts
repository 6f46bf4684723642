import { BlockList, isIP } from 'node:net';
import type { Environment } from '../process/types.ts';

/** Without the brackets of an IPv6 address, and the last dot of a name. */
export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|[\].]$/g, '');

const variable = (env: Environment, name: string): string => env[name] || env[name.toUpperCase()] || '';

function isInNetwork(host: string, network: string, prefix: string | undefined): boolean {
  const family = isIP(network);
  const longest = family === 4 ? 32 : 128;
  const bits = Number(prefix ?? longest);
  if (isIP(host) !== family || bits > longest) return false;
  const list = new BlockList();
  const type = family === 4 ? 'ipv4' : 'ipv6';
  list.addSubnet(network, bits, type);
  return list.check(host, type);
}

/** An entry of `no_proxy` is a domain with all below it, an address or a network, and may name a port. */
function isExempt(url: URL, entry: string): boolean {
  if (entry === '*') return true;
  const [, place = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const [, name = '', prefix] = /^(.*?)\.?(?:\/(\d+))?$/.exec(place.replace(/^[*.]+|[[\]]/g, '')) ?? [];
  const host = hostOf(url);
  if (isIP(name)) return isInNetwork(host, name, prefix);
  // Requests also takes `.0.1` for the end of an address.
  return name !== '' && `.${host}`.endsWith(`.${name}`);
}

/** The proxy's address as curl reads the variables: one without a scheme speaks plain HTTP. */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const proxy = variable(env, `${url.protocol.slice(0, -1)}_proxy`) || variable(env, 'all_proxy');
  const exemptions = variable(env, 'no_proxy')
    .toLowerCase()
    .split(/[\s,]+/);
  if (!proxy || exemptions.some((entry) => isExempt(url, entry))) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}
