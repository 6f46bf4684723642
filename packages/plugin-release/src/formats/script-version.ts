import { basename } from 'node:path';
import { decodeText, GbpError, readIfPresent } from '@gbp-ts/core';
import { scriptVersion } from '@gbp-ts/core/version';

export function readScriptVersion(path: string): string {
  const bytes = readIfPresent(path);
  if (!bytes) throw new GbpError('script-missing', `There is no script ${path}`, "Check 'script' in release.conf.");
  const version = scriptVersion(decodeText(bytes), basename(path));
  if (version) return version;
  throw new GbpError(
    'script-version-missing',
    `Cannot find a version in ${path}`,
    "Set one near its top, as in VERSION='1.0', or add a CVS Id.",
  );
}
