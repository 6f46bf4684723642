import { rankOf, takesAny, usualStatuses } from './statuses.ts';

const specialWords = new Map([
  ['dev', -1],
  ['rc', 1],
  ['final', 2],
]);

const isNumber = (part: string): boolean => /^\d+$/.test(part);
const order = <Value>(a: Value, b: Value): number => Number(a > b) - Number(a < b);

function partsOf(revision: string): string[] {
  const parts = revision.split(/[._+-]|(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])/i);
  while (parts.length > 1 && parts.at(-1) === '') parts.pop();
  return parts;
}

function compareParts(a: string, b: string): number {
  if (isNumber(a) && isNumber(b)) return order(BigInt(a), BigInt(b));
  if (isNumber(a) || isNumber(b)) return isNumber(a) ? 1 : -1;
  const [first, second] = [a, b].map((word) => specialWords.get(word.toLowerCase()));
  return first === undefined && second === undefined ? order(a, b) : order(first ?? 0, second ?? 0);
}

/** The order of Ivy's `latest-revision` strategy: 1.0-dev1, 1.0-alpha1, 1.0-rc1, 1.0, 1.0.1. */
export function compareRevisions(a: string, b: string): number {
  const [first, second] = [partsOf(a), partsOf(b)];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    const [left, right] = [first[index], second[index]];
    if (left === undefined) return isNumber(right ?? '') ? -1 : 1;
    if (right === undefined) return isNumber(left) ? 1 : -1;
    if (left !== right) return compareParts(left, right);
  }
  return 0;
}

/** Brackets that face their bound include it. An empty bound is open. */
function rangeOf(constraint: string): ((revision: string) => boolean) | undefined {
  const [, opening, bounds = '', closing] = /^([[\](])([^[\]()]*)([[\])])$/.exec(constraint) ?? [];
  const [lower, upper, ...more] = bounds.split(',').map((bound) => bound.trim());
  if (lower === undefined || upper === undefined || more.length > 0) return undefined;
  return (revision) =>
    (!lower || compareRevisions(revision, lower) >= (opening === '[' ? 0 : 1)) &&
    (!upper || compareRevisions(upper, revision) >= (closing === ']' ? 0 : 1));
}

export function isDynamic(constraint: string): boolean {
  return constraint.startsWith('latest.') || constraint.endsWith('+') || rangeOf(constraint) !== undefined;
}

/** @param status Called only where the answer depends on it, since it may have to read a file. */
export function satisfies(
  constraint: string,
  revision: string,
  status: () => string,
  statuses = usualStatuses,
): boolean {
  if (constraint.startsWith('latest.')) {
    const wanted = constraint.slice('latest.'.length);
    return takesAny(statuses, wanted) || rankOf(statuses, status()) <= rankOf(statuses, wanted);
  }
  if (constraint.endsWith('+')) return revision.startsWith(constraint.slice(0, -1));
  return rangeOf(constraint)?.(revision) ?? constraint === revision;
}
