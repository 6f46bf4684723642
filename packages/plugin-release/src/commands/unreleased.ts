import { GbpError, readIfPresent } from '@gbp-ts/core';
import { loadReleaseConfig } from '../config/load.ts';
import { readScriptVersion } from '../formats/script-version.ts';
import { readVersions } from '../formats/versions-file.ts';
import type { CommandContext } from '../project/choices.ts';

export function unreleased(context: CommandContext): void {
  const { paths, packages } = loadReleaseConfig(context, context.options.conf);
  const file = paths.path('versions');
  if (!file) throw paths.missing('versions', 'the path of the .versions file');
  const bytes = readIfPresent(file);
  if (!bytes) throw paths.invalid('versions', `There is no file ${file}.`);

  const waiting = [...readVersions(bytes)].flatMap(([name, released]) => {
    const script = packages.get(name)?.path('script');
    try {
      const version = script ? readScriptVersion(script) : released;
      return version === released ? [] : { package: name, version, released };
    } catch (error) {
      // One script that has gone must not hide the others.
      if (!(error instanceof GbpError)) throw error;
      context.log.warn(error.message);
      return [];
    }
  });
  if (context.options.json) context.log.printJson(waiting);
  else for (const entry of waiting) context.log.print(`${entry.package} ${entry.version}`);
}
