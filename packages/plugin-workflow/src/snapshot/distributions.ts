import { GbpError, nearest, readIfPresent, usageError } from '@gbp-ts/core';

export interface Distribution {
  readonly name: string;
  /** What ends the version, with its tilde. A newer distribution's sorts higher. */
  readonly suffix: string;
}

const prefixes = { debian: 'deb', ubuntu: 'ubuntu' };
const readText = (path: string): string => readIfPresent(path)?.toString() ?? '';

/** Suffixes by code name and by alias, from distro-info-data. */
function suffixesOf(vendor: keyof typeof prefixes): [string, string][] {
  const today = new Date().toISOString().slice(0, 10);
  const series = readText(`/usr/share/distro-info/${vendor}.csv`)
    .split('\n')
    .flatMap((row) => {
      const [version = '', , name = '', , released = ''] = row.split(',');
      const number = /^\d[\d.]*/.exec(version)?.[0];
      return number ? [{ name, suffix: prefixes[vendor] + number, isOut: released !== '' && released <= today }] : [];
    });
  const coming = series.findLastIndex(({ isOut }) => isOut) + 1;
  const aliases = vendor === 'debian' ? ['testing', 'stable', 'oldstable', 'oldoldstable'] : ['devel'];
  return series.flatMap(({ name, suffix }, index) =>
    [name, aliases[coming - index]].flatMap((word): [string, string][] => (word ? [[word, suffix]] : [])),
  );
}

/** A job's image seldom has distro-info-data, but is usually the distribution that it builds for. */
function suffixOfSystem(): [string, string][] {
  const text = readText('/etc/os-release');
  const [id, number, name] = ['ID', 'VERSION_ID', 'VERSION_CODENAME'].map(
    (key) => new RegExp(`^${key}="?([\\w.]+)`, 'm').exec(text)?.[1],
  );
  return (id === 'debian' || id === 'ubuntu') && number && name ? [[name, prefixes[id] + number]] : [];
}

function knownSuffixes(): ReadonlyMap<string, string> {
  // These have no number, and sort above `deb`.
  const rolling = Object.entries({ sid: 'sid', unstable: 'sid', experimental: 'sid+exp' });
  return new Map([...suffixOfSystem(), ...suffixesOf('debian'), ...suffixesOf('ubuntu'), ...rolling]);
}

/** @param given `bookworm`, `bookworm-backports`, or `NAME=SUFFIX`. */
export function findDistribution(given: string): Distribution {
  // A suffix that began with a digit could put a release below its own snapshots.
  const [, name, own] = /^([a-z\d][a-z\d.+-]*)(?:=~?([a-z][a-z\d.+~]*))?$/i.exec(given) ?? [];
  if (!name) {
    const remedy = 'Give a name such as bookworm, or NAME=SUFFIX: a letter, then letters, digits and dots.';
    throw usageError('snapshot', `'${given}' cannot name a distribution`, remedy);
  }
  if (own) return { name, suffix: `~${own}` };
  const [release = '', ...pocket] = name.split('-');
  const known = knownSuffixes();
  const suffix = known.get(release);
  if (suffix) return { name, suffix: `~${[suffix, ...pocket].join('+')}` };
  const meant = nearest(release, [...known.keys()]);
  throw new GbpError(
    'unknown-distribution',
    `Cannot tell how the distribution '${name}' sorts among others`,
    `${meant ? `Did you mean ${meant}? ` : ''}If it is Debian's or Ubuntu's, install or upgrade distro-info-data.\n` +
      `For one of your own, give its suffix: --dist=${name}=${release}1`,
  );
}
