import { splitVersion } from './parse.ts';

/** A tilde sorts before the end of the text, and letters before all other characters. */
function weight(character: string): number {
  if (character === '') return 0;
  if (character === '~') return -1;
  return character.charCodeAt(0) + (/[A-Za-z]/.test(character) ? 0 : 256);
}

function compareText(left: string, right: string): number {
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const difference = weight(left.charAt(at)) - weight(right.charAt(at));
    if (difference) return difference;
  }
  return 0;
}

/** Compares as text, since the digits may not fit a number. */
function compareDigits(left: string, right: string): number {
  const length = Math.max(left.length, right.length);
  return compareText(left.padStart(length, '0'), right.padStart(length, '0'));
}

function comparePart(left = '', right = ''): number {
  const [ours, theirs] = [left.split(/(\d+)/), right.split(/(\d+)/)];
  for (let at = 0; at < Math.max(ours.length, theirs.length); at++) {
    const difference = (at % 2 ? compareDigits : compareText)(ours[at] ?? '', theirs[at] ?? '');
    if (difference) return difference;
  }
  return 0;
}

/** -1, 0 or 1, in the order of `dpkg --compare-versions`. It accepts any string. */
export function compareVersions(left: string, right: string): number {
  const [ours, theirs] = [splitVersion(left), splitVersion(right)];
  return Math.sign(
    compareDigits(ours.epoch ?? '', theirs.epoch ?? '') ||
      comparePart(ours.upstream, theirs.upstream) ||
      comparePart(ours.revision, theirs.revision),
  );
}
