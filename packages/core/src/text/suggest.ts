import { distance } from 'fastest-levenshtein';

/** The candidate that `typed` most likely meant, if one is near. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase().replace(/[_ ]/g, '-');
  let best: string | undefined;
  let least = (wanted.length > 3 ? 2 : 1) + 1;
  for (const candidate of candidates) {
    if (Math.abs(wanted.length - candidate.length) >= least) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}
