import { GbpError } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import { compareVersions } from '@gbp-ts/core/version';
import { compilePattern } from '../python/pattern.ts';
import { backportsTarget, debianCodename } from '../settings/distributions.ts';
import type { VersionRequest } from '../settings/request.ts';
import type { Settings } from '../settings/settings.ts';
import { isOpen, splitSnapshot } from '../snapshot/marks.ts';
import { nextVersion } from './increment.ts';

/** A change of version. */
export interface Step {
  readonly version: string;
  /** Whether it gets an entry of its own. Otherwise the top entry takes the version. */
  readonly opens: boolean;
  /** The first bullets of a new entry, which say what kind of upload it is. */
  readonly notes: readonly string[];
  /** Whether a bullet stands in when no commit gives one. */
  readonly placeholder: boolean;
}

interface Situation {
  readonly top: EntryDraft;
  readonly request: VersionRequest | undefined;
  /** The version that a newly merged upstream release calls for. */
  readonly upstream: string | undefined;
  readonly settings: Settings;
  readonly snapshot: boolean;
  /** How many commits are new, and how many an earlier run listed. */
  readonly pending: number;
  readonly listed: number;
  /** Whether that run had the same request. */
  readonly repeated: boolean;
}

function backportsSuite({ version, distribution }: EntryDraft): string {
  const release = /~bpo(\d+)\+\d+[+~]?$/.exec(version)?.[1];
  if (release && distribution !== 'UNRELEASED') return distribution;
  return `${(release && debianCodename(release)) ?? backportsTarget().name}-backports`;
}

function notesOf({ request, top, settings }: Situation): string[] {
  switch (request?.kind) {
    case 'nmu':
      return ['Non-maintainer upload.'];
    case 'qa':
      return ['QA upload.'];
    case 'team':
      return ['Team upload.'];
    case 'bpo':
      return [`Rebuild for ${backportsSuite(top)}.`];
    case 'security':
      return settings.vendor === 'ubuntu'
        ? ['SECURITY UPDATE:', 'References']
        : ['Non-maintainer upload by the Security Team.'];
    default:
      return [];
  }
}

function requireNotLower(version: string, { top, settings: { debchange } }: Situation): string {
  const allowed = debchange['allow-lower-version'];
  if (compareVersions(version, top.version) >= 0 || debchange['force-bad-version']) return version;
  if (allowed && compilePattern(allowed, '--allow-lower-version').test(version)) return version;
  throw new GbpError(
    'version-too-low',
    `The new version ${version} is less than the current one, ${top.version}`,
    'Choose a higher one, or pass --dch-opt=--force-bad-version.',
  );
}

function incremented({ top, request, settings }: Situation): string {
  return nextVersion(isOpen(top) ? splitSnapshot(top.version).release : top.version, {
    request,
    ubuntu: settings.vendor === 'ubuntu',
    upstream: settings.debchange.upstream === true,
    backportsTo: () => backportsTarget().version,
  });
}

function requestedStep(situation: Situation, { kind, value }: VersionRequest): Step | undefined {
  const { top, settings, pending, listed, repeated } = situation;
  const renames = kind === 'new-version' || kind === 'local';
  if (repeated && (pending === 0 || (!renames && isOpen(top)))) return undefined;
  const opens = !renames || !isOpen(top) || settings.debchange['release-heuristic'] === 'log';
  const version = kind === 'new-version' ? requireNotLower(value, situation) : incremented(situation);
  return { version, opens, notes: notesOf(situation), placeholder: opens || listed === 0 };
}

/** Nothing if the top entry keeps its version. */
export function chooseStep(situation: Situation): Step | undefined {
  const { top, request, upstream, pending, snapshot } = situation;
  const requested = request && requestedStep(situation, request);
  if (requested) return requested;
  if (isOpen(top))
    return upstream && !request ? { version: upstream, opens: false, notes: [], placeholder: false } : undefined;
  if (pending === 0 && !snapshot) return undefined;
  return { version: upstream ?? incremented(situation), opens: true, notes: [], placeholder: true };
}
