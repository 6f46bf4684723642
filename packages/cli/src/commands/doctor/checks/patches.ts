import { decodeText, listSome } from '@gbp-ts/core';
import { ok, problem, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';

const textOf = ({ read }: Patient, path: string): string => decodeText(read(path) ?? Buffer.alloc(0));

/** The files that differ from upstream's tag, less those that dpkg-source overlooks. */
async function editedUpstreamFiles({ context: { repository }, upstreamTag }: Patient): Promise<string[]> {
  const upstream = await repository.resolveCommit(`refs/tags/${upstreamTag}`);
  const changes = upstream ? await repository.diffTrees(upstream, 'HEAD') : [];
  return changes
    .filter(({ before, after }) => after && after.id !== before?.id)
    .map(({ path }) => String(path))
    .filter(
      (path) =>
        !/^(debian|\.pc)\/|(^|\/)\.(git(ignore|attributes|modules|review)|mailmap|(bzr|cvs|hg)ignore)$/.test(path),
    );
}

function checkStrayEdits(patient: Patient, stray: readonly string[]): Finding[] {
  const sourceOptions = ['options', 'local-options'].map((name) => textOf(patient, `debian/source/${name}`)).join('\n');
  if (stray.length === 0 || /^[ \t-]*(single-debian-patch|auto-commit)/m.test(sourceOptions)) return [];
  const report = /^[ \t-]*(extend-)?diff-ignore/m.test(sourceOptions) ? warning : problem;
  return [
    report(
      `These differ from '${patient.upstreamTag}' with no patch for it, which dpkg-source refuses: ${listSome(stray)}`,
      "Revert them, and make the change as a patch: 'gbp pq import', commit, 'gbp pq export'.\n" +
        "If they come from a new upstream version, run 'gbp dch'.",
    ),
  ];
}

export async function* checkPatches(patient: Patient): AsyncIterable<Finding> {
  const { context, format, isPackagingOnly } = patient;
  const { repository } = context;
  const hasDirectory = await repository.resolve('HEAD:debian/patches');
  const files = hasDirectory ? (await repository.listTree('HEAD:debian/patches')).map(({ path }) => String(path)) : [];
  if (format.type !== 'quilt') {
    if (files.length > 0) yield warning('dpkg-source applies debian/patches only in format 3.0 (quilt)');
    return;
  }
  const series = textOf(patient, 'debian/patches/series');
  // A patch that is commented out is not applied, but is not forgotten either.
  const mentioned = new Set(series.split(/[\s#]+/));
  const listed = new Set(series.split('\n').map((line) => /^\s*([^\s#]\S*)/.exec(line)?.[1]));
  const unlisted = files.filter((name) => /\.(patch|diff)$/.test(name) && !mentioned.has(name));
  if (unlisted.length > 0) {
    yield warning(`Not in the series, so not applied: ${listSome(unlisted)}`, 'List them in debian/patches/series.');
  }
  const patches = files.filter((name) => listed.has(name)).map((name) => textOf(patient, `debian/patches/${name}`));
  const edited = await editedUpstreamFiles(patient);
  const patched = new Set(edited.filter((path) => patches.some((patch) => patch.includes(`/${path}`))));
  yield* checkStrayEdits(
    patient,
    edited.filter((path) => !patched.has(path)),
  );

  if (!files.includes('series')) {
    yield ok('There is no series');
  } else if (isPackagingOnly) {
    yield ok("They were not tried, since git does not hold upstream's sources");
  } else {
    const apply = (from: string): Promise<Finding[]> =>
      rehearse(context, ['pq', 'import'], { force: true, 'ignore-new': true, 'time-machine': '1', 'pq-from': from });
    const failuresOf = async (from: string): Promise<Finding[]> =>
      (await apply(from)).filter(({ level }) => level === 'problem');
    const failures = await failuresOf('DEBIAN');
    // Some keep their patches applied in git.
    const areApplied = failures.length > 0 && patched.size > 0 && (await failuresOf('TAG')).length === 0;
    if (areApplied) yield ok(`The series applies to '${patient.upstreamTag}', and git holds the patched files`);
    else yield* failures.length > 0 ? failures : [ok(`The series applies (${patches.length} in all)`)];
  }
}
