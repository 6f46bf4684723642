import { GbpError, utf8OrLatin1, type Identity } from '@gbp-ts/core';
import { changelogEntries, parseChangelogDate, type ChangelogEntry, type Trailer } from '@gbp-ts/core/changelog';
import { compareVersions } from '@gbp-ts/core/version';
import type { DscContext } from './options.ts';
import type { SourcePackage } from './source-package.ts';

/** The entries that `dpkg-parsechangelog --since` chooses. */
function entriesSince(entries: readonly ChangelogEntry[], since: string | undefined): readonly ChangelogEntry[] {
  if (since === undefined) return entries;
  const same = entries.findIndex(({ version }) => version === since);
  if (same >= 0) return entries.slice(0, Math.max(same, 1));
  const earlier = entries.findIndex(({ version }) => compareVersions(version, since) < 0);
  return earlier > 0 ? entries.slice(0, earlier) : entries;
}

/** As in the Changes field of an upload. */
function formatChanges(entries: readonly ChangelogEntry[]): string {
  const linesOf = ({ bytes, changes }: ChangelogEntry): string[] => [
    utf8OrLatin1(bytes.subarray(0, bytes.indexOf('\n'))),
    '',
    ...changes,
  ];
  return entries
    .map((entry) =>
      linesOf(entry)
        .map((line) => line.trimEnd() || '.')
        .join('\n'),
    )
    .join('\n.\n');
}

/** Old packages have dates in every form, and nothing should keep them from being imported. */
function gitDate(text: string): string | undefined {
  const zone = /[-+]\d{4}\b/.exec(text)?.[0];
  // Without a zone, Date.parse would take the importer's own.
  const hasZone = zone !== undefined || /[-+]\d\d:\d\d|\dZ|\b(UTC?|GMT|[ECMP][SD]T)\b/i.test(text);
  const loose = text.replace(/^\w+,/, '').replace(/(?<=\d)T(?=\d)/, ' ') + (hasZone ? '' : ' UTC');
  const seconds = parseChangelogDate(text) ?? Date.parse(loose) / 1000;
  return seconds >= 0 ? `${seconds} ${zone ?? '+0000'}` : undefined;
}

/** A signature line that today's dpkg rejects. */
function looseTrailer(bytes: Buffer): Trailer | undefined {
  const [, name, email = '', date = ''] = /^ ?--([^<\n]*)<([^>\n]*)>(.*)/m.exec(utf8OrLatin1(bytes)) ?? [];
  return name === undefined ? undefined : { name: name.trim(), email, date: date.trim() };
}

function authorOf({ log }: DscContext, entry: ChangelogEntry): Partial<Identity> {
  const { version, trailer = looseTrailer(entry.bytes) } = entry;
  const date = trailer && gitDate(trailer.date);
  if (!trailer?.name || !date)
    log.warn(`Cannot read all of the signature line of ${version}: using yours for the rest`);
  return { name: trailer?.name || undefined, email: trailer?.email, date };
}

/** Commits a package's whole tree in the name of whoever signed its changelog. */
export async function writeDebianCommit(
  context: DscContext,
  { path, version, packaging }: SourcePackage,
  { tree, parents, tip }: { tree: string; parents: readonly string[]; tip: string | undefined },
): Promise<string> {
  const { repository, options } = context;
  const read = async (revision: string | undefined): Promise<ChangelogEntry[]> => {
    const changelog = revision && (await repository.readFile(revision, 'debian/changelog'));
    return changelog ? [...changelogEntries(changelog)] : [];
  };
  const [entries, [previous]] = await Promise.all([read(tree), read(tip)]);
  if (!entries[0]) {
    throw new GbpError(
      'dsc-without-changelog',
      `The package '${path}' has no debian/changelog with an entry`,
      'Check that no filter removes it.',
    );
  }
  const author = authorOf(context, entries[0]);
  const committer = {
    ...(options['author-is-committer'] && { name: author.name, email: author.email }),
    ...(options['author-date-is-committer-date'] && { date: author.date }),
  };
  const subject = `Import Debian ${packaging ? 'changes' : 'version'} ${version}`;
  const changes = formatChanges(entriesSince(entries, previous?.version)).replaceAll('\0', '');
  return repository.writeCommit({ tree, parents, author, committer, message: `${subject}\n\n${changes}\n` });
}
