import { parseControl, parseFirstParagraph, type Paragraph } from '@gbp-ts/core/control';
import { parseVersion } from '@gbp-ts/core/version';
import { readRelations, suitsArchitecture, suitsProfiles, type Relation, type Target } from './relations.ts';

export interface BinaryPackage {
  readonly name: string;
  readonly provides: readonly Relation[];
  /** What installing it takes, as far as that is written out. */
  readonly depends: readonly (readonly Relation[])[];
}

/** What `debian/control` says for one target. */
export interface SourcePackage {
  readonly version: string;
  readonly target: Target;
  readonly buildDepends: readonly (readonly Relation[])[];
  /** Those that are built for the target. */
  readonly binaries: readonly BinaryPackage[];
}

function isBuilt(paragraph: Paragraph, target: Target): boolean {
  const list = paragraph.get('Architecture') ?? 'any';
  return (
    (list === 'all' || suitsArchitecture(list, target)) && suitsProfiles(paragraph.get('Build-Profiles') ?? '', target)
  );
}

/** @param file Names the file in errors. */
export function readSourcePackage(control: Buffer, file: string, version: string, target: Target): SourcePackage {
  const [source = parseFirstParagraph(control, file), ...packages] = parseControl(control, file);
  const upstream = parseVersion(version).revision ? version.replace(/-[^-]*$/, '') : version;
  const fill = (text: string): string =>
    text.replace(/\$\{(?:binary|source):(Upstream-)?Version\}/g, (_, isUpstream) => (isUpstream ? upstream : version));
  const fields = ['Build-Depends', 'Build-Depends-Arch', 'Build-Depends-Indep'];
  const binaries = packages
    .filter((paragraph) => isBuilt(paragraph, target))
    .map((paragraph) => ({
      name: paragraph.require('Package'),
      provides: readRelations(paragraph, 'Provides', target, fill).flat(),
      depends: ['Pre-Depends', 'Depends'].flatMap((field) => readRelations(paragraph, field, target, fill)),
    }));
  return { version, target, buildDepends: fields.flatMap((field) => readRelations(source, field, target)), binaries };
}
