import { hasRemote } from '@gbp-ts/core';
import { findPristineBranch } from '@gbp-ts/core/pristine-tar';
import { ok, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';
import type { Trial } from '../trial/trial.ts';
import { plainBuild } from '../trial/workbench.ts';

export async function* checkOrig({ context, isNative }: Patient, trial: Trial): AsyncIterable<Finding> {
  const said = await rehearse(context, ['buildpackage'], plainBuild);
  const relevant = said.filter(({ level, message }) => level === 'problem' || /orig/.test(message));
  const isForeseen = relevant.some(({ level }) => level === 'problem');
  // Only restoring a tarball shows that it can be restored.
  if (trial.outcome === 'no-sources' && !isForeseen) yield* trial.findings;
  else if (relevant.length > 0) yield* relevant;
  else yield ok(isNative ? 'A native package has no orig tarball' : 'The build has the orig tarballs that it needs');
}

export async function* checkPristineTar({
  context,
  top,
  version,
  isNative,
  storedOrigs,
}: Patient): AsyncIterable<Finding> {
  const { repository, options } = context;
  if (isNative) return;
  const store = `store the tarball with 'gbp pristine-tar commit ../${top.source}_${version.upstream}.orig.tar.gz'`;
  const remedy = (await hasRemote(repository))
    ? `Run 'gbp pull --pristine-tar --track-missing', or ${store}.`
    : `S${store.slice(1)}.`;
  if (storedOrigs.length > 0) {
    yield ok(`The branch holds ${storedOrigs.join(', ')}`);
    if (context.origin('pristine-tar') === 'default') {
      yield {
        ...warning(
          'pristine-tar is set neither way, so imports and pushes pass the branch by',
          "Set 'pristine-tar = True' in debian/gbp.conf.",
        ),
        fixes: [{ kind: 'set', key: 'pristine-tar', value: 'True' }],
      };
    } else if (!options['pristine-tar']) {
      yield warning('pristine-tar is turned off, so a build may make another tarball', "Set 'pristine-tar = True'.");
    }
  } else if (await findPristineBranch(repository)) {
    yield warning(`The branch has no tarball of ${top.source} ${version.upstream}`, remedy);
  } else if (options['pristine-tar']) {
    yield warning('pristine-tar is turned on, and there is no such branch', remedy);
  } else {
    yield ok('It is not used');
  }
}
