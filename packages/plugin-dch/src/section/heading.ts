import { GbpError } from '@gbp-ts/core';
import type { EntryDraft, Heading } from '@gbp-ts/core/changelog';
import type { DchContext } from '../options.ts';
import { debianCodename, ubuntuDevelopmentSeries, vendorOfDistribution } from '../settings/distributions.ts';
import type { Settings } from '../settings/settings.ts';
import { isOpen, splitSnapshot } from '../snapshot/marks.ts';

const isUrgency = (name: string): boolean => name.toLowerCase() === 'urgency';

export function urgencyOf({ fields }: Heading): string | undefined {
  return fields.find(([name]) => isUrgency(name))?.[1].split(/\s/, 1)[0];
}

/** Whether the options change the top entry although there is nothing to add to it. */
export function asksForOtherHeading(context: DchContext, top: EntryDraft, { debchange }: Settings): boolean {
  const { options } = context;
  const distribution = options.distribution ?? (isOpen(top) ? debchange.distribution : undefined);
  const urgent = context.origin('urgency') === 'command-line' && options.urgency !== urgencyOf(top);
  return (options.release && isOpen(top)) || (distribution ?? top.distribution) !== top.distribution || urgent;
}

export function chooseDistribution({ options, log }: DchContext, current: string, settings: Settings): string {
  const { debchange, vendor } = settings;
  if (options.snapshot && options.distribution) log.warn('A snapshot stays UNRELEASED: ignoring --distribution.');
  const wanted = (options.snapshot ? undefined : options.distribution) || debchange.distribution;
  if (!wanted) return current;
  if (!wanted.split(' ').every((name) => /^[a-z\d+.-]+$/i.test(name))) {
    throw new GbpError(
      'bad-distribution',
      `${JSON.stringify(wanted)} cannot be the name of a distribution`,
      'Use letters, digits and + . - only.',
    );
  }
  const excused = wanted === 'UNRELEASED' || debchange['force-distribution'] === true || vendor === 'other';
  if (!excused && !vendorOfDistribution(wanted)) {
    log.warn(`Using the distribution '${wanted}', which is not a known one. --force-distribution silences this.`);
  }
  return wanted;
}

function chooseUrgency(context: DchContext, kept: Heading | undefined, { debchange }: Settings): string {
  const { options, log } = context;
  const origin = context.origin('urgency');
  const current = kept ? urgencyOf(kept) : options.security ? 'high' : undefined;
  if (options.snapshot && origin === 'command-line') log.warn('A snapshot keeps its urgency: ignoring --urgency.');
  if (options.snapshot) return debchange.urgency ?? current ?? 'medium';
  if (origin === 'command-line') return options.urgency;
  const releasesSnapshot = options.release && kept && splitSnapshot(kept.version).number !== undefined;
  return debchange.urgency ?? (releasesSnapshot && origin === 'default' ? current : undefined) ?? options.urgency;
}

/** @param kept The heading that is being edited, if the entry is not a new one. */
export function chooseFields(context: DchContext, kept: Heading | undefined, settings: Settings): Heading['fields'] {
  const urgency = chooseUrgency(context, kept, settings);
  if (!kept || !urgencyOf(kept)) return [['urgency', urgency], ...(kept?.fields ?? [])];
  return kept.fields.map(([name, value]) => [name, isUrgency(name) ? value.replace(/^\S+/, urgency) : value]);
}

/** What the entry itself says of its target: in a bullet, else in its version. */
function indicatedDistribution({ version, changes }: EntryDraft): string | undefined {
  const names = changes.flatMap((line) => / {2}\* (?:Upload to|Rebuild for) (\S+)/.exec(line)?.[1] ?? []);
  // A bullet such as 'Rebuild for libfoo2' is not about a distribution.
  const named = names.map((name) => name.replace(/[!:.,;]$/, '')).findLast(vendorOfDistribution);
  if (named) return named;
  const codename = (pattern: RegExp): string | undefined => debianCodename(pattern.exec(version)?.[1] ?? 'none');
  const backports = codename(/~bpo(\d+)\+/);
  return codename(/\+deb(\d+)u/) ?? (backports && `${backports}-backports`);
}

/** Where `--release` sends an entry. */
export function releaseDistribution(
  { log }: DchContext,
  entry: EntryDraft,
  previous: Heading | undefined,
  { debchange, vendor }: Settings,
): string {
  if (entry.distribution !== 'UNRELEASED') return entry.distribution;
  const chosen = debchange.distribution ?? indicatedDistribution(entry);
  if (chosen) return chosen;
  if (vendor !== 'ubuntu')
    return previous && previous.distribution !== 'UNRELEASED' ? previous.distribution : 'unstable';
  const series = ubuntuDevelopmentSeries();
  if (!series) log.warn("distro-info-data does not know Ubuntu's next release, so name it with --distribution.");
  return series ?? 'UNRELEASED';
}
