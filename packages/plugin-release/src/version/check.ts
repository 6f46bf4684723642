import { GbpError } from '@gbp-ts/core';
import type { Recipe } from '../build/recipe.ts';
import { sourcesIn } from '../build/sources.ts';
import { isSameVersion } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { declaredVersion, isBinding } from './declared.ts';
import { isPrerelease, numbersOf } from './forms.ts';

/** Reports sources that state another version than the release's. Only a certain mismatch stops it. */
export function checkDeclaredVersion(job: Job, tree: string, recipe: Recipe): void {
  const { mode, plan, version, choices, settings } = job;
  if (mode !== 'create' || plan.isSnapshot || plan.isBumpPending) return;
  const declared = declaredVersion(sourcesIn(tree), recipe);
  if (!declared || isSameVersion(declared.version, version)) return;
  // CMake's project() takes numbers alone.
  if (declared.system === 'cmake' && isPrerelease(version) && numbersOf(version) === declared.version) return;
  const message = `${declared.file} has the version ${declared.version}, but the release is ${version}`;
  if (!isBinding(declared, recipe) || (choices['version-check'] ?? settings.flag('versioncheck')) === false) {
    job.context.log.warn(message);
    return;
  }
  throw new GbpError(
    'tarball-version-differs',
    message,
    `Commit ${version} there, or leave out the version: alone that releases ${declared.version}, and with --bump major, minor or patch the next.`,
  );
}
