import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { lstatIfPresent, namesIn, quoteShell, type OptionValues } from '@gbp-ts/core';
import { fillVersion } from '@gbp-ts/core/version';
import type { Patient } from '../patient.ts';
import { quietly } from '../rehearsal.ts';

/** Nothing that the package or the user's hooks name runs, and nothing is stored, tagged or announced. */
export const plainBuild = {
  'ignore-new': true,
  builder: 'true',
  pbuilder: false,
  qemubuilder: false,
  sbuild: false,
  hooks: false,
  notify: 'off',
  'pristine-tar-commit': false,
};

function outputDirectory({ context: { options, repository } }: Patient): string {
  return options['export-dir'] ? resolve(repository.root, String(options['export-dir'])) : dirname(repository.root);
}

/** Puts into `bench` the orig tarballs that a build would have beside it. */
export async function provideOrigs(patient: Patient, bench: string): Promise<void> {
  const { context, top, version } = patient;
  const { options, repository } = context;
  const output = outputDirectory(patient);
  const origsIn = (directory: string): string[] =>
    namesIn(directory).filter((name) => name.startsWith(`${top.source}_${version.upstream}.orig`));
  if (!options['no-create-orig']) {
    // The two commands read different sections of gbp.conf, and it is the build's that counts.
    const shared = Object.keys((await context.settingsOf('export-orig', { plugins: false })).options);
    const set = shared.filter((name) => name in options && context.origin(name) !== 'default');
    const kept =
      options['tarball-dir'] && resolve(repository.root, fillVersion(String(options['tarball-dir']), version.upstream));
    const given: OptionValues = {
      ...Object.fromEntries(set.map((name) => [name, options[name]])),
      'tarball-dir': kept && origsIn(kept).length > 0 ? kept : output,
      'output-dir': bench,
      'pristine-tar-commit': false,
      // That setting makes the tarball that the branch lacks.
      ...(options['pristine-tar-commit'] === true && patient.storedOrigs.length === 0 && { 'pristine-tar': false }),
    };
    await quietly(context, 'export-orig', given);
  }
  // dpkg-source takes every tarball that lies there, such as a component that gbp.conf does not name.
  for (const name of origsIn(output)) {
    if (!lstatIfPresent(join(bench, name))) symlinkSync(join(output, name), join(bench, name));
  }
}

/** What git does not track in the directory that the builder would run in, ignored files too. */
export async function untrackedSources({ context: { options, repository } }: Patient): Promise<Buffer[]> {
  if (options['export-dir']) return [];
  const { stdout } = await repository.git(['ls-files', '-z', '--others', '--directory']);
  const names = stdout.toString('latin1').split('\0').filter(Boolean);
  return names.map((name) => Buffer.from(name, 'latin1'));
}

/** Makes in `bench` a copy of the directory that the builder would run in, less the paths in `without`. */
export async function copySources(
  { context, top, version }: Patient,
  bench: string,
  without: readonly Buffer[],
): Promise<string> {
  const { options, repository, effects } = context;
  const tree = join(bench, `${top.source}-${version.upstream}`);
  rmSync(tree, { recursive: true, force: true });
  if (options['export-dir']) {
    await quietly(context, 'buildpackage', {
      ...plainBuild,
      'export-dir': effects.temporaryDirectory(),
      'tarball-dir': bench,
      'no-create-orig': true,
      purge: true,
      builder: `cp -al . ${quoteShell(tree)}`,
    });
  } else {
    mkdirSync(tree);
    const names = readdirSync(repository.root).filter((name) => name !== '.git');
    await context.run('cp', ['-a', '--reflink=auto', '-t', tree, '--', ...names], { cwd: repository.root });
  }
  for (const path of without) rmSync(Buffer.concat([Buffer.from(`${tree}/`), path]), { recursive: true, force: true });
  return tree;
}
