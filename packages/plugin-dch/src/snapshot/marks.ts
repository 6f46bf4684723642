import type { EntryDraft } from '@gbp-ts/core/changelog';

const bannerPattern = /^\s*\*\* SNAPSHOT build @([a-z\d]+)\s+\*\*/;

/** `1.0-2~3.gbp1234ab` is snapshot 3 of `1.0-2`. Other versions are their own release, and have no number. */
export function splitSnapshot(version: string): { release: string; number: number | undefined } {
  const match = /~(\d+)\.gbp[^~]*$/.exec(version);
  return { release: version.slice(0, match?.index), number: match ? Number(match[1]) : undefined };
}

export function bannerCommit(changes: readonly string[]): string | undefined {
  return bannerPattern.exec(changes.find((line) => bannerPattern.test(line)) ?? '')?.[1];
}

/** The changes without any banner, and without the blank line under it. */
export function withoutBanner(changes: readonly string[]): string[] {
  const isBanner = (line = ''): boolean => bannerPattern.test(line);
  return changes.filter((line, index) => !isBanner(line) && (line.trim() !== '' || !isBanner(changes[index - 1])));
}

export function withBanner(changes: readonly string[], commit: string): string[] {
  return [`  ** SNAPSHOT build @${commit} **`, '', ...withoutBanner(changes)];
}

/** Whether new changes go into this entry. */
export function isOpen({ distribution, version, changes }: EntryDraft): boolean {
  if (distribution === 'UNRELEASED') return true;
  return splitSnapshot(version).number !== undefined && bannerCommit(changes) !== undefined;
}
