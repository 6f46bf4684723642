export type Level = 'major' | 'minor' | 'patch';

export const usualVersion = /^\d+\.\d+(?:\.\d+)?$/;

const semanticPrerelease = /^\d+\.\d+\.\d+-[a-z][\da-z.-]*$/i;
const numberedPrerelease = /^\d+\.\d+(?:\.\d+)?[-.~]?(?:alpha|beta|pre|rc|dev|a|b)\.?\d+$/i;

export function isAcceptedVersion(version: string): boolean {
  return [usualVersion, semanticPrerelease, numberedPrerelease].some((form) => form.test(version));
}

/** Sources may declare a version with one number, or with four. */
export function isVersion(text: string): boolean {
  return isAcceptedVersion(text) || /^\d+(\.\d+)*$/.test(text);
}

export function isPrerelease(version: string): boolean {
  return (
    semanticPrerelease.test(version) || /~|\d[-._]?(?:(?:alpha|beta|pre|rc|dev|trial)(?![a-z])|[ab]\d)/i.test(version)
  );
}

/** `3.0.0` for `3.0.0-rc.1`. */
export function numbersOf(version: string): string {
  return /\d+(?:\.\d+)*/.exec(version)?.[0] ?? '0';
}

/**
 * The next version at a level, with as many numbers as this one, or as the level needs.
 * @param isPending The version is not out yet, so it stands if it is already a step of that size.
 */
export function raise(version: string, level: Level, isPending = isPrerelease(version)): string {
  const numbers = numbersOf(version).split('.');
  const place = ['major', 'minor', 'patch'].indexOf(level);
  if (isPending && numbers.slice(place + 1).every((number) => Number(number) === 0)) return numbers.join('.');
  return Array.from({ length: Math.max(numbers.length, place + 1) }, (_unused, index) => {
    const number = numbers[index] ?? '0';
    if (index !== place) return index < place ? number : '0';
    return String(BigInt(number) + 1n).padStart(number.length, '0');
  }).join('.');
}

/** What commit messages call for, by Conventional Commits. */
export function levelOfCommits(messages: readonly string[]): Level | undefined {
  const any = (pattern: RegExp): boolean => messages.some((message) => pattern.test(message));
  if (any(/^\w+(\([^)\n]*\))?!: /) || any(/\nBREAKING[ -]CHANGE: /)) return 'major';
  if (any(/^feat(\([^)\n]*\))?: /i)) return 'minor';
  return any(/^(fix|perf|revert)(\([^)\n]*\))?: /i) ? 'patch' : undefined;
}
