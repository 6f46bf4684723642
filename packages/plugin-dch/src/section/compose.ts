import type { ChangelogEntry, EntryDraft, Trailer } from '@gbp-ts/core/changelog';
import type { DchEntry, Person } from '../events.ts';
import type { DchContext } from '../options.ts';
import type { Settings } from '../settings/settings.ts';
import { bannerCommit, splitSnapshot, withBanner, withoutBanner } from '../snapshot/marks.ts';
import type { Step } from '../version/step.ts';
import { bullet, Changes } from './changes.ts';
import { chooseDistribution, chooseFields, releaseDistribution } from './heading.ts';

interface Material {
  /** The top entry as it was, and the one below it. */
  readonly before: EntryDraft;
  readonly second: ChangelogEntry | undefined;
  readonly step: Step | undefined;
  readonly entries: readonly DchEntry[];
  readonly settings: Settings;
}

const signedBy = ({ name, email }: Person, { date }: Settings): Trailer => ({ name, email, date });

/** The new top entry's body, and the trailer that `--mainttrailer` would leave it. */
function composeBody({ before, step, entries, settings }: Material): Pick<EntryDraft, 'changes' | 'trailer'> {
  const { signer, debchange } = settings;
  const authorOf = (entry: DchEntry | undefined): Person =>
    entry?.author?.name && !debchange.maintmaint && !debchange.controlmaint ? entry.author : signer;
  const bullets: readonly DchEntry[] =
    entries.length === 0 && step?.placeholder ? [{ lines: ['UNRELEASED'], author: settings.user }] : entries;
  // Whoever brings the new version holds the entry until it is signed.
  const trailer = step?.placeholder ? signedBy(authorOf(bullets[0]), settings) : before.trailer;
  const changes = new Changes(
    step?.opens ? step.notes.flatMap((note) => bullet([note])) : withoutBanner(before.changes),
    (step?.opens ? trailer : before.trailer).name,
    { multimaint: debchange.multimaint === true, merge: debchange['multimaint-merge'] === true },
  );
  for (const entry of bullets) {
    if (entry.group) changes.addUnder(entry.group, entry.lines);
    else changes.add(entry.lines, authorOf(entry).name);
  }
  changes.meet(signer.name);
  return { changes: changes.lines(), trailer };
}

/** The top entry after the run, but for the marks of a new snapshot. */
export function composeEntry(context: DchContext, material: Material): EntryDraft {
  const { before, second, step, settings } = material;
  const { changes, trailer } = composeBody(material);
  const signed = signedBy(settings.signer, settings);
  const entry: EntryDraft = {
    source: before.source,
    version: step?.version ?? before.version,
    distribution: chooseDistribution(context, step?.opens ? 'UNRELEASED' : before.distribution, settings),
    fields: [...chooseFields(context, step?.opens ? undefined : before, settings), ...(step?.fields ?? [])],
    changes,
    trailer: settings.debchange.mainttrailer ? trailer : signed,
  };
  if (context.options.release) {
    const distribution = releaseDistribution(context, entry, step?.opens ? before : second, settings);
    return { ...entry, version: splitSnapshot(entry.version).release, distribution, trailer: signed };
  }
  const banner = step?.opens ? undefined : bannerCommit(before.changes);
  return banner ? { ...entry, changes: withBanner(changes, banner) } : entry;
}
