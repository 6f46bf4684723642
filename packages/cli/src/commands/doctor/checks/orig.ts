import { dirname } from 'node:path';
import { hasRemote, namesIn, quoteShell } from '@gbp-ts/core';
import { findPristineBranch } from '@gbp-ts/core/pristine-tar';
import { parseOrigName } from '@gbp-ts/core/tarball';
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

/** Names only a tarball that is there, and a remote only if there is one. */
async function howToStore({ context: { repository }, top, version }: Patient): Promise<string> {
  const file = namesIn(dirname(repository.root)).find((name) => {
    const orig = parseOrigName(name);
    return orig?.source === top.source && orig.version === version.upstream && !orig.component;
  });
  const storing = file
    ? `Store the tarball with 'gbp pristine-tar commit ../${file}'.`
    : "Get the tarball that was uploaded, and store it with 'gbp pristine-tar commit TARBALL'.";
  const fetching = "If someone else has stored it, 'gbp pull --pristine-tar --track-missing' gets it.";
  return (await hasRemote(repository)) ? `${storing}\n${fetching}` : storing;
}

function* checkSetting({ context }: Patient, branch: string): Iterable<Finding> {
  const remote = /^refs\/remotes\/(.*)/.exec(branch)?.[1];
  if (context.origin('pristine-tar') === 'default') {
    yield {
      ...warning(
        'pristine-tar is set neither way, so imports and pushes pass the branch by',
        "Set 'pristine-tar = True' in debian/gbp.conf.",
      ),
      fixes: [{ kind: 'set', key: 'pristine-tar', value: 'True' }],
    };
  } else if (!context.options['pristine-tar']) {
    yield warning('pristine-tar is turned off, so a build may make another tarball', "Set 'pristine-tar = True'.");
  } else if (remote) {
    // We read the remote's, but Debian's gbp finds no signature there.
    yield {
      ...warning(
        `'pristine-tar' exists only as '${remote}'`,
        `Track it: git branch --track pristine-tar ${quoteShell(remote)}`,
      ),
      fixes: [{ kind: 'track', branch: 'pristine-tar', remote }],
    };
  }
}

export async function* checkPristineTar(patient: Patient): AsyncIterable<Finding> {
  const { context, top, version, isNative, storedOrigs } = patient;
  if (isNative) return;
  const branch = await findPristineBranch(context.repository);
  if (branch && storedOrigs.length > 0) {
    yield ok(`The branch holds ${storedOrigs.join(', ')}`);
    yield* checkSetting(patient, branch.name);
  } else if (branch) {
    yield warning(`The branch has no tarball of ${top.source} ${version.upstream}`, await howToStore(patient));
  } else if (context.options['pristine-tar']) {
    yield warning('pristine-tar is turned on, and there is no such branch', await howToStore(patient));
  } else {
    yield ok('It is not used');
  }
}
