import { join } from 'node:path';
import { readIfPresent, type Environment } from '@gbp-ts/core';

export type Vendor = 'debian' | 'ubuntu' | 'other';

interface Series {
  readonly version: string;
  readonly name: string;
  /** As `2023-06-10`; empty until the date is known. */
  readonly created: string;
  readonly released: string;
}

/** For a machine without distro-info-data. */
const builtInDebian = `
10,,buster,2017-06-17,2019-07-06
11,,bullseye,2019-07-06,2021-08-14
12,,bookworm,2021-08-14,2023-06-10
13,,trixie,2023-06-10,2025-08-09
14,,forky,2025-08-09`;

const readText = (path: string): string | undefined => readIfPresent(path)?.toString();
const today = (): string => new Date().toISOString().slice(0, 10);

/** The oldest first. */
function seriesOf(vendor: 'debian' | 'ubuntu'): Series[] {
  const table = readText(`/usr/share/distro-info/${vendor}.csv`) ?? (vendor === 'debian' ? builtInDebian : '');
  return table
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((row) => {
      const [version = '', , name = '', created = '', released = ''] = row.split(',');
      return { version, name, created, released };
    });
}

export function debianCodename(version: string): string | undefined {
  return seriesOf('debian').find((series) => series.version === version)?.name;
}

/** What backports are for: the Debian release that this machine runs, as with its debchange, else the stable one. */
export function backportsTarget(): Pick<Series, 'version' | 'name'> {
  const system = readText('/etc/os-release') ?? '';
  const running = /^ID="?debian"?$/m.test(system) ? /^VERSION_ID="?(\d+)/m.exec(system)?.[1] : undefined;
  const released = seriesOf('debian').filter((series) => series.released && series.released <= today());
  return released.find(({ version }) => version === running) ?? (released.at(-1) as Series);
}

export function ubuntuDevelopmentSeries(): string | undefined {
  return seriesOf('ubuntu').findLast(({ created, released }) => created <= today() && today() < released)?.name;
}

/** Whose distribution this is, if it is a known one. */
export function vendorOfDistribution(distribution: string): Vendor | undefined {
  const debian = distribution.replace(/-(security|updates|proposed-updates|backports(-sloppy)?)$/, '');
  const suites = /^(experimental|unstable|sid|testing|(old){0,2}stable|proposed-updates)$/;
  if (suites.test(debian) || seriesOf('debian').some(({ name }) => name === debian)) return 'debian';
  const ubuntu = distribution.replace(/-(security|updates|proposed|backports)$/, '');
  return seriesOf('ubuntu').some(({ name }) => name === ubuntu) ? 'ubuntu' : undefined;
}

export function vendorNamed(name: string): Vendor {
  const lower = name.toLowerCase();
  return lower === 'debian' || lower === 'ubuntu' ? lower : 'other';
}

/** As `dpkg-vendor` finds it. */
export function systemVendor(env: Environment): Vendor {
  const origin = (name: string): string | undefined =>
    readText(join(env.DPKG_ORIGINS_DIR ?? '/etc/dpkg/origins', name));
  const text = (env.DEB_VENDOR ? origin(env.DEB_VENDOR.toLowerCase()) : undefined) ?? origin('default') ?? '';
  return vendorNamed(/^Vendor:\s*(\S+)/im.exec(text)?.[1] ?? 'debian');
}
