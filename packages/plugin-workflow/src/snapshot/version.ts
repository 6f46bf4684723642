import { compareVersions, parseVersion } from '@gbp-ts/core/version';
import { isUnreleased, type Subject } from './subject.ts';

type Versioned = Pick<Subject, 'commit' | 'time' | 'isUncommitted' | 'isRelease' | 'top' | 'earlier'>;

/** As `20240102.030405`, in UTC. */
function clock(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '.');
}

/** It rises with the commit's date, since a shallow clone cannot count commits. */
function stampOf({ commit, time, isUncommitted }: Versioned): string {
  const stamp = `${clock(parseInt(commit.committer.date))}.g${commit.id.slice(0, 7)}`;
  return isUncommitted ? `${stamp}+wc${clock(time)}` : stamp;
}

/**
 * Just above a version. Letters sort below `+` and `.`, so unlike `+git` this stays below `+deb12u1` and `ubuntu1`.
 * The zero keeps `beta` apart from the word, and so below `beta1`.
 */
function above(version: string, word: string): string {
  return `${version}${/\d$/.test(version) ? '' : '0'}${word}`;
}

function between(last: string | undefined, next: string, stamp: string): string {
  const before = `${next}~${stamp}`;
  if (last === undefined) return before;
  // 2.0~STAMP would sort below a released 2.0~rc1.
  const after = above(last, `after${stamp}`);
  const isOvertaken = compareVersions(before, after) < 0;
  return isOvertaken && (compareVersions(after, next) < 0 || compareVersions(before, last) <= 0) ? after : before;
}

/** The version that an UNRELEASED entry leads to, without the mark of `gbp dch --snapshot`. */
const nextVersion = ({ top }: Versioned): string => top.version.replace(/~\d+\.gbp[\da-f]+$/, '');

/** @param suffix A distribution's, with its tilde; or empty. */
export function snapshotVersion(subject: Versioned, suffix: string): string {
  const { top, earlier, isRelease } = subject;
  if (isRelease) {
    // 2.0~deb12 would sort below a released 2.0~rc1, too.
    const followsCandidate = suffix !== '' && earlier?.version.startsWith(`${top.version}~`);
    return (followsCandidate ? above(top.version, 'a') : top.version) + suffix;
  }
  const stamp = stampOf(subject);
  if (!isUnreleased(top)) return above(top.version, `after${stamp}`) + suffix;
  return between(earlier?.version, nextVersion(subject), stamp) + suffix;
}

/** For an orig that is made from the tree, and must not pass for upstream's: the stamp is in the upstream part. */
export function ownOrigVersion(subject: Versioned, suffix: string): string {
  const { epoch, upstream } = parseVersion(nextVersion(subject));
  const earlier = subject.earlier && parseVersion(subject.earlier.version);
  const last = earlier?.epoch === epoch ? earlier?.upstream : undefined;
  const stamp = stampOf(subject);
  const isComing = isUnreleased(subject.top) && last !== upstream;
  const own = isComing ? between(last, upstream, stamp) : above(upstream, `after${stamp}`);
  return `${epoch ? `${epoch}:` : ''}${own}-1${suffix}`;
}
