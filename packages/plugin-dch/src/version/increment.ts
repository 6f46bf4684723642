import { GbpError } from '@gbp-ts/core';
import { parseVersion } from '@gbp-ts/core/version';
import type { VersionRequest } from '../settings/request.ts';

interface Increment {
  /** Nothing for an ordinary upload. */
  readonly request: Pick<VersionRequest, 'kind' | 'value'> | undefined;
  readonly ubuntu: boolean;
  /** With `true`, Ubuntu's suffix is not added. */
  readonly upstream: boolean;
  /** The Debian release that a backport or a stable update is for. */
  readonly backportsTo: () => string;
}

/** A version around its last run of digits or letters: `1.0-2~` is `1.0-`, `2` and `~`. */
interface Parts {
  readonly stem: string;
  readonly counter: string;
  readonly mark: string;
}

function splitCounter(version: string): Parts {
  const mark = /[+~]$/.test(version) ? version.slice(-1) : '';
  const rest = version.slice(0, version.length - mark.length);
  // Letters count up as in Perl, where a run that starts with 'z' could wrap round and sort lower.
  const run = /(?<!\d)\d+$|(?<![a-z])[a-z]+$/i.exec(rest)?.[0] ?? '';
  const counter = run.replace(/^z+/i, '');
  if (counter) return { stem: rest.slice(0, -counter.length), counter, mark };
  throw new GbpError(
    'cannot-increment',
    `Cannot tell which version follows '${version}'`,
    'Name it with --new-version.',
  );
}

function successor(counter: string): string {
  if (/^\d/.test(counter)) return String(BigInt(counter) + 1n).padStart(counter.length, '0');
  const last = counter.search(/[a-y]z*$/i);
  const carried = counter.slice(last + 1).replace(/z/gi, (letter) => (letter === 'z' ? 'a' : 'A'));
  return counter.slice(0, last) + String.fromCharCode(counter.charCodeAt(last) + 1) + carried;
}

/** `1.0-3` for the NMU `1.0-2.1`, and nothing for other versions. */
function afterNmu({ stem }: Parts): string | undefined {
  const [, upstream, revision] = /^(.*)-(\d+)\.$/.exec(stem) ?? [];
  return upstream && revision && `${upstream}-${successor(revision)}`;
}

function nonMaintainer(version: string, { stem, counter, mark }: Parts): string {
  // As in debchange, a version with an epoch never counts as native here.
  const native = !/[:-]/.test(version);
  if (native ? stem.includes('+nmu') : stem.endsWith('.')) return stem + successor(counter) + mark;
  return native ? `${stem}${counter}+nmu1` : `${stem}${counter.replace(/^0+(?=\d)/, '')}.1`;
}

function forUbuntu({ stem, counter, mark }: Parts): string {
  if (/(ubuntu|~ppa)(\d+\.)*$/.test(stem)) return stem + successor(counter) + mark;
  return `${stem.includes('build') ? stem.replace('build', '') : stem + counter}ubuntu1${mark}`;
}

function increment(version: string, { request, ubuntu, upstream, backportsTo }: Increment): string {
  const parts = splitCounter(version);
  const { stem, counter, mark } = parts;
  const counted = stem + successor(counter);
  const ordinary = afterNmu(parts) ?? counted;
  switch (request?.kind) {
    case 'nmu':
      return nonMaintainer(version, parts);
    case 'qa':
      return ordinary;
    case 'bpo':
      return /~bpo\d+\+$/.test(stem) ? ordinary : `${stem}${counter}~bpo${backportsTo()}+1`;
    case 'stable':
      return /\+deb\d+u/.test(stem) ? ordinary : `${stem}${counter}+deb${backportsTo()}u1`;
    case 'lts':
      // As in debchange, long-term support is for the release two before that one.
      return /\+deb\d+u/.test(stem) ? ordinary + mark : `${stem}${counter}+deb${Number(backportsTo()) - 2}u1`;
    case 'bin-nmu':
      return stem.includes('+b') ? ordinary + mark : `${stem}${counter}+b1`;
    case 'rebuild':
      if (!ubuntu) return ordinary + mark;
      return /build|ubuntu/.test(stem) ? counted + mark : `${stem}${counter}build1`;
    case 'local':
      return stem.includes(request.value) ? (ubuntu ? counted : ordinary) : `${stem}${counter}${request.value}1`;
    default:
      if (ubuntu) return upstream || request?.kind === 'team' ? counted + mark : forUbuntu(parts);
      return request?.kind === 'security' ? nonMaintainer(version, parts) : ordinary + mark;
  }
}

/** The version that debchange would choose. */
export function nextVersion(version: string, how: Increment): string {
  const next = increment(version, how);
  parseVersion(next);
  return next;
}
