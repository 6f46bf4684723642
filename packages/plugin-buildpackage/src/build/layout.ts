import { dirname, join, resolve } from 'node:path';
import { withoutEpoch } from '@gbp-ts/core/version';
import type { BuildContext } from '../options/build.ts';
import { tarballDirectory } from '../orig/places.ts';
import type { OrigPlaces } from '../orig/types.ts';
import type { SourcePackage } from '../source.ts';

interface Layout extends OrigPlaces {
  /** Where the builder runs. */
  readonly build: string;
  /** Where the export is while the postexport hook runs. */
  readonly staging: string;
}

/** Where the orig and the results go. Relative paths start at the root, from whichever subdirectory we run. */
export function outputDirectory({ options, repository }: BuildContext): string {
  return options['export-dir'] ? resolve(repository.root, options['export-dir']) : dirname(repository.root);
}

export function layoutOf(context: BuildContext, source: SourcePackage): Layout {
  const output = outputDirectory(context);
  const version = source.native ? withoutEpoch(source.version) : source.upstreamVersion;
  return {
    output,
    kept: tarballDirectory(context, source),
    build: context.options['export-dir'] ? join(output, `${source.name}-${version}`) : context.repository.root,
    staging: join(output, `${source.name}-tmp`),
  };
}
