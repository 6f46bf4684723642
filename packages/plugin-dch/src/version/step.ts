import { GbpError } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import { compareVersions, parseVersion } from '@gbp-ts/core/version';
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
  /** What a new entry's heading has besides the urgency. */
  readonly fields?: EntryDraft['fields'];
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
    case 'lts':
      return ['Non-maintainer upload by the LTS Security Team.'];
    case 'bin-nmu':
      return [`Binary-only non-maintainer upload for ${request.value}; no source changes.`];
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

/** The first version of the release that a directory `PACKAGE-VERSION` is named after, unless the changelog has it. */
function versionOfDirectory(name: string, { source, version }: EntryDraft): string | undefined {
  if (!name.startsWith(`${source}-`)) {
    throw new GbpError(
      'bad-dch-option',
      `--dch-opt: '--fromdirname' needs a directory named ${source}-VERSION, and this one is '${name}'`,
      'Name the version with --new-version.',
    );
  }
  const { epoch, upstream, revision } = parseVersion(version);
  const named = name.slice(source.length + 1);
  if (named === upstream) return undefined;
  const next = `${epoch ? `${epoch}:` : ''}${named}${revision ? '-1' : ''}`;
  parseVersion(next);
  return next;
}

function requestedStep(situation: Situation, { kind, value }: VersionRequest): Step | undefined {
  const { top, settings, pending, listed, repeated } = situation;
  const renames = ['new-version', 'local', 'increment', 'fromdirname'].includes(kind);
  if (repeated && (pending === 0 || (!renames && isOpen(top)))) return undefined;
  const opens = !renames || !isOpen(top) || settings.debchange['release-heuristic'] === 'log';
  const named = kind === 'fromdirname' ? versionOfDirectory(value, top) : kind === 'new-version' ? value : undefined;
  const version = named ? requireNotLower(named, situation) : incremented(situation);
  const fields = kind === 'bin-nmu' ? [['binary-only', 'yes'] as const] : [];
  return { version, opens, notes: notesOf(situation), placeholder: opens || listed === 0, fields };
}

/** Nothing if the top entry keeps its version. */
export function chooseStep(situation: Situation): Step | undefined {
  const { top, request, upstream, pending, snapshot } = situation;
  const requested = request && requestedStep(situation, request);
  if (requested) return requested;
  if (isOpen(top))
    return upstream && !request ? { version: upstream, opens: false, notes: [], placeholder: false } : undefined;
  if (pending === 0 && !snapshot) return undefined;
  if (!upstream && !request && situation.settings.automaticNmu)
    return chooseStep({ ...situation, request: { kind: 'nmu', value: '', flag: '--nmu' } });
  return { version: upstream ?? incremented(situation), opens: true, notes: [], placeholder: true };
}
