import { findPristineBranch, listStoredTarballs } from '@gbp-ts/core/pristine-tar';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { ok, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';

/** A build in which nothing but the orig can go wrong. */
const origAlone = {
  'ignore-new': true,
  builder: 'true',
  pbuilder: false,
  qemubuilder: false,
  sbuild: false,
  hooks: false,
  tag: false,
};

export async function* checkOrig({ context, isNative }: Patient): AsyncIterable<Finding> {
  if (isNative) {
    yield ok('A native package has no orig tarball');
    return;
  }
  const said = await rehearse(context, ['buildpackage'], origAlone);
  const relevant = said.filter(({ level, message }) => level === 'problem' || /orig/.test(message));
  yield* relevant.length > 0 ? relevant : [ok('The build has the orig tarballs that it needs')];
}

export async function* checkPristineTar({ context, top, version, isNative }: Patient): AsyncIterable<Finding> {
  const { repository, options } = context;
  if (isNative) return;
  const stored = (await listStoredTarballs(repository)).filter(({ name }) => {
    const orig = parseOrigName(name);
    return orig?.source === top.source && orig.version === version.upstream;
  });
  const store = `store the tarball with 'gbp pristine-tar commit ../${top.source}_${version.upstream}.orig.tar.gz'`;
  if (stored.length > 0) {
    yield ok(`The branch holds ${stored.map(({ name }) => name).join(', ')}`);
    if (!options['pristine-tar'] && context.origin('pristine-tar') !== 'default') {
      yield warning('pristine-tar is turned off, so a build may make another tarball', "Set 'pristine-tar = True'.");
    }
  } else if (await findPristineBranch(repository)) {
    yield warning(`The branch has no tarball of ${top.source} ${version.upstream}`, `Run 'gbp pull', or ${store}.`);
  } else if (options['pristine-tar']) {
    yield warning('pristine-tar is turned on, and there is no such branch', `Fetch it, or ${store}.`);
  } else {
    yield ok('It is not used');
  }
}
