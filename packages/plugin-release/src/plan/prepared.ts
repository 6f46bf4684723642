import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import type { Artifact } from '../contributions.ts';
import { readScriptVersion } from '../formats/script-version.ts';
import { isSameVersion, releasedFiles } from '../formats/tarball-names.ts';
import { scriptDestination } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { CvsSource } from '../vcs/cvs.ts';

interface Prepared {
  readonly version: string;
  readonly files: readonly Artifact[];
}

/** The committed script, with the values of its CVS keywords in their place. */
async function exportScript({ context, settings }: Project, script: string): Promise<string> {
  if (settings.hasOwn('copy')) throw settings.invalid('export', "Set either 'export' or 'copy'.");
  if (!settings.get('cvspath')) throw settings.missing('cvspath', "the script's path in CVS, which 'export' needs");
  const folder = join(context.effects.temporaryDirectory(), 'export');
  await new CvsSource(context, settings).export({ ref: settings.get('cvsbranch') ?? 'HEAD' }, folder, ['-kv']);
  const names = [basename(settings.get('cvspath') ?? ''), basename(script)];
  const exported = names
    .toReversed()
    .map((name) => join(folder, name))
    .find(existsSync);
  if (!exported)
    throw settings.invalid('cvspath', `Name ${basename(script)} in CVS, or the module that has it at its top.`);
  return exported;
}

async function preparedScript(project: Project, script: string, wanted?: string): Promise<Prepared> {
  const version = readScriptVersion(script);
  if (wanted !== undefined && wanted !== version)
    throw new GbpError('script-version-differs', `${script} is at ${version}, not ${wanted}`, 'Leave out the version.');
  const path = project.settings.get('export') ? await exportScript(project, script) : script;
  if (path !== script && !readFileSync(path).includes(version))
    throw new GbpError(
      'script-not-committed',
      `${script} is at ${version}, but the script in CVS is not`,
      'Commit it, or update it.',
    );
  return { version, files: [{ kind: 'script', name: basename(scriptDestination(project) ?? script), path }] };
}

function preparedTarballs({ settings, prefix }: Project, wanted?: string): Prepared {
  const folder = settings.path('tarball') ?? settings.path('distdir');
  if (!folder) throw settings.missing('tarball', "the folder of the package's tarballs (or set 'script')");
  const all = releasedFiles(folder, prefix).filter(({ isCompanion }) => !isCompanion);
  const found = all.findLast(({ version }) => isSameVersion(version, wanted ?? version));
  if (!found) {
    throw new GbpError(
      'no-tarball',
      `There is no ${prefix}-${wanted ?? 'VERSION'}.tar.gz in ${folder}`,
      `Build it with 'gbp release dist', or check 'prefix' and 'tarball' in release.conf.`,
    );
  }
  const names = all.filter(({ version }) => isSameVersion(version, found.version)).map(({ name }) => name);
  return { version: found.version, files: names.map((name) => ({ kind: 'bundle', name, path: join(folder, name) })) };
}

/** A package's script, or every format of its newest tarball or of the wanted one. */
export async function preparedFiles(project: Project, wanted?: string): Promise<Prepared> {
  const script = project.settings.path('script');
  if (script && project.settings.hasOwn('tarball'))
    throw project.settings.invalid('script', "Set either 'script' or 'tarball'.");
  return script ? preparedScript(project, script, wanted) : preparedTarballs(project, wanted);
}
