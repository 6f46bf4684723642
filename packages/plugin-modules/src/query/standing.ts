import { tagGlob } from '@gbp-ts/core/version';
import { canTag } from '@gbp-ts/plugin-release/api';
import { localRepositoryOf } from '../git.ts';
import { lastBuild } from '../plan/history.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { Site } from '../site.ts';

/** How a branch stands to the one that it tracks, as of the last fetch. */
export interface Tracking {
  readonly name: string;
  readonly ahead: number;
  readonly behind: number;
  /** The remote no longer has the branch. */
  readonly gone: boolean;
}

export interface Standing {
  readonly branch: string | undefined;
  /** The commits that are in no release. Nothing where the sources cannot tell. */
  readonly unreleased: number | undefined;
  readonly remote: Tracking | undefined;
}

const fields = ['refname:lstrip=2', 'HEAD', 'upstream:short', 'upstream:track,nobracket'];

function trackingOf(name: string, track: string): Tracking | undefined {
  const count = (word: string): number => Number(new RegExp(`${word} (\\d+)`).exec(track)?.[1] ?? 0);
  return name ? { name, ahead: count('ahead'), behind: count('behind'), gone: track === 'gone' } : undefined;
}

/** A Debian package is also released by its own tags, such as `debian/1.0-1`. */
export async function standingOf({ git, store }: Site, module: PlannedModule): Promise<Standing> {
  const { settings, source, head, descriptor, declaration } = module;
  const released = lastBuild(store, descriptor, { status: 'release', branch: module.branch, recursive: false });
  const isReleased = released?.source.commit === head.id;
  const named = declaration.kind === 'debian' ? declaration.facts.ref : (module.branch ?? settings.get('gitbranch'));
  const folder = localRepositoryOf(settings);
  if (!folder) {
    const changes = isReleased ? [] : canTag(source) ? await source.changes(released?.release?.tag, head) : undefined;
    return { branch: named, unreleased: changes?.length, remote: undefined };
  }

  const tags =
    declaration.kind === 'debian' ? [`--tags=${tagGlob(declaration.tagFormat ?? 'debian/%(version)s')}`] : [];
  const since = [...(released ? [released.source.commit] : []), ...tags];
  const format = `--format=${fields.map((field) => `%(${field})`).join('%09')}`;
  const listing = await git.text(folder, ['for-each-ref', format, `--points-at=${head.id}`, 'refs/heads']);
  const count = isReleased
    ? '0'
    : await git.text(folder, ['rev-list', '--count', '--ignore-missing', head.id, '--not', ...since, '--']);
  const rows = listing.split('\n').map((line) => line.split('\t'));
  const row =
    rows.find(([name]) => (named ? name === named : name === 'master' || name === 'main')) ??
    rows.find(([, mark]) => mark === '*');
  const [branch = named, , upstream = '', track = ''] = row ?? [];
  return { branch, unreleased: Number(count), remote: trackingOf(upstream, track) };
}
