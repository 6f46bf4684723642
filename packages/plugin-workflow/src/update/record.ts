import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, readJsonRecord } from '@gbp-ts/core';
import type { PatchFate } from '@gbp-ts/plugin-pq/api';
import type { UpdateContext } from './options.ts';

/** The package before the update. */
export interface Package {
  readonly source: string;
  readonly version: string;
  /** The Debian branch, and its commit. */
  readonly branch: string;
  readonly start: string;
  /** The commit of the version's upstream tag. */
  readonly upstream?: string | undefined;
  /** The branch holds no upstream sources. */
  readonly debianOnly: boolean;
  /** The upstream versions that have a tag already and are newer, the newest last. */
  readonly tagged: readonly string[];
  /** The components whose tarballs pristine-tar holds for this version. The main tarball is ''. */
  readonly stored: readonly string[];
  /** The branch holds the `patches` applied, or `changes` of which dpkg-source makes the patch. */
  readonly holds?: 'patches' | 'changes';
  /** The paths outside `debian/` with changes that are in no patch, if the import puts upstream's in their place. */
  readonly replaced?: readonly string[];
}

export interface Imported {
  readonly version: string;
  readonly tag: string;
  readonly commit: string;
}

/** An update under way. Each stage adds to it, so that any later run knows what is left to do. */
export interface Update {
  readonly format: 1;
  /** What `gbp undo` knows all its runs by. */
  readonly operation: string;
  readonly args: readonly string[];
  readonly options: Partial<Omit<UpdateContext['options'], 'dry-run' | 'json'>>;
  package: Package;
  imported?: Imported;
  /** By a patch's name, the commit on the work branch that holds what the user made of it. */
  resolutions: Record<string, string>;
  /** The conflict that the work tree shows. `own` are the paths below `debian/` that the patch itself changes. */
  stop?:
    | { readonly patch: string; readonly base: string; readonly own: readonly string[]; readonly marked?: string }
    | undefined;
  /** Where the Debian branch stood when the last run stopped. */
  tip?: string | undefined;
  /** A commit on the work branch with the user's edits to the packaging, until the Debian branch has them. */
  edits?: string | undefined;
  patches?: readonly PatchFate[];
  hasChangelog?: true;
}

const fileOf = ({ repository }: UpdateContext): string => join(repository.gitDir, 'gbp-update.json');

export function readUpdate(context: UpdateContext): Update | undefined {
  const file = fileOf(context);
  if (!existsSync(file)) return undefined;
  const record = readJsonRecord(file) as Partial<Update> | undefined;
  if (record?.operation && record.package?.branch && record.args && record.options) return record as Update;
  throw new GbpError(
    'update-record-damaged',
    `Cannot read ${file}: it is damaged, or a newer gbp wrote it`,
    "Delete it. 'gbp undo' then takes the unfinished update back.",
  );
}

/** Call it before the change that it announces: a kill in between is then either cleared up or can be told. */
export function saveUpdate(context: UpdateContext, update: Update): Promise<void> {
  return context.effects.writeFile(fileOf(context), `${JSON.stringify(update)}\n`);
}

export const forgetUpdate = (context: UpdateContext): Promise<void> => context.effects.remove(fileOf(context));

/** The branch that is checked out at a conflict. */
export const workBranch = ({ branch }: Pick<Package, 'branch'>): string => `gbp-update/${branch}`;
