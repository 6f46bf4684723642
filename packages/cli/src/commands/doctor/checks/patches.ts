import { decodeText, listSome } from '@gbp-ts/core';
import { ok, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';
import type { Trial } from '../trial/trial.ts';
import { explainTrial, refreshing } from './source.ts';

const textOf = ({ read }: Patient, path: string): string => decodeText(read(path) ?? Buffer.alloc(0));

/** dpkg-source tried the series on the old orig. Once the changelog is right, it will be the new one. */
async function* checkAgainstNewUpstream({ context }: Patient): AsyncIterable<Finding> {
  const said = await rehearse(context, ['pq', 'import'], { force: true, 'ignore-new': true, 'time-machine': 1 });
  yield* said.filter(({ level }) => level === 'problem').map((finding) => ({ ...finding, remedy: refreshing }));
}

export async function* checkPatches(patient: Patient, trial: Trial): AsyncIterable<Finding> {
  const { repository } = patient.context;
  const hasDirectory = (await repository.readObject('HEAD:debian/patches'))?.type === 'tree';
  const files = hasDirectory ? (await repository.listTree('HEAD:debian/patches')).map(({ path }) => String(path)) : [];
  if (patient.format.type !== 'quilt') {
    if (files.length > 0 && !/quilt|patch/i.test(textOf(patient, 'debian/rules'))) {
      yield warning('Nothing seems to apply debian/patches: dpkg-source does so only in format 3.0 (quilt)');
    }
    return;
  }
  const series = files
    .filter((name) => /(^|\.)series$/.test(name))
    .map((name) => textOf(patient, `debian/patches/${name}`));
  // A patch that is commented out is not applied, but is not forgotten either.
  const mentioned = new Set(series.join('\n').split(/[\s#]+/));
  const unlisted = files.filter((name) => /\.(patch|diff)$/.test(name) && !mentioned.has(name));
  if (unlisted.length > 0) {
    yield warning(
      `Not in the series, so not applied: ${listSome(unlisted)}`,
      'List them in debian/patches/series, or remove them.',
    );
  }
  const count = textOf(patient, 'debian/patches/series').match(/^[ \t]*[^\s#]/gm)?.length ?? 0;
  if (trial.outcome === 'built') yield ok(count > 0 ? `The series applies (${count} in all)` : 'There are none');
  if (trial.outcome !== 'refused') return;
  yield* explainTrial(patient, trial);
  if (count > 0 && patient.newerUpstream) yield* checkAgainstNewUpstream(patient);
}
