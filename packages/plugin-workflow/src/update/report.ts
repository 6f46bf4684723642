import { GbpError, listSome } from '@gbp-ts/core';
import type { PatchFate } from '@gbp-ts/plugin-pq/api';
import type { UpdateContext } from './options.ts';
import { reasonOf } from './patches.ts';
import type { Update } from './record.ts';
import type { UpdateResult, UpdateReview } from './result.ts';
import { review } from './review.ts';
import { debianVersion } from './versions.ts';

/** As for `import-orig --uscan`. */
const nothingNew = 4;

export async function resultOf(
  { repository }: UpdateContext,
  { package: old, imported }: Update,
  status: UpdateResult['status'],
  details: Partial<UpdateResult> = {},
): Promise<UpdateResult> {
  const before = old.upstream ?? (old.debianOnly ? undefined : old.start);
  const arrived = status === 'updated' || status === 'conflict' ? imported : undefined;
  return {
    status,
    source: old.source,
    oldVersion: old.version,
    newVersion: arrived && debianVersion(old, arrived.version),
    patches: [],
    mergeConflicts: [],
    review: arrived && before ? await review(repository, before, arrived.commit) : undefined,
    files: [],
    exitCode: status === 'up-to-date' ? nothingNew : 0,
    ...details,
  };
}

function describePatch(patch: PatchFate): string[] {
  const { name, fate, conflict, dependsOn } = patch;
  const caveat = dependsOn ? ` (depends on how ${dependsOn} is resolved)` : '';
  const line = `  ${fate.padEnd(10)}${name}${conflict ? `, in ${listSome(conflict.files)}` : reasonOf(patch)}${caveat}`;
  if (!conflict) return [line];
  const notes = Object.entries(conflict.fields).map(([field, value]) => `${field}: ${value}`);
  if (conflict.removed.length > 0) notes.push(`Upstream removed ${listSome(conflict.removed)}`);
  if (conflict.lines > 0)
    notes.push(`Upstream seems to have ${conflict.linesUpstream} of its ${conflict.lines} changed lines`);
  return [line, ...notes.map((note) => `${' '.repeat(14)}${note}`)];
}

const titles: Record<keyof UpdateReview, string> = {
  licence: 'licence and copyright files',
  build: 'build files',
  binary: 'new binary files',
  minified: 'new minified files',
};

function describe(
  { source, oldVersion, newVersion, status, patches, mergeConflicts, review: found }: UpdateResult,
  isDry: boolean,
): string[] {
  const verb = isDry ? 'Would update' : status === 'updated' ? 'Updated' : 'Updating';
  const kinds = (Object.keys(titles) as (keyof UpdateReview)[]).filter((kind) => found?.[kind].length);
  const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? [title, ...lines] : []);
  return [
    `${verb} ${source} from ${oldVersion}${newVersion ? ` to ${newVersion}` : ''}`,
    ...section(
      'The merge of the new sources conflicts in:',
      mergeConflicts.map((file) => `  ${file}`),
    ),
    ...section('Patches:', patches.flatMap(describePatch)),
    ...section(
      "To look at in upstream's changes:",
      kinds.map((kind) => `  ${titles[kind]}: ${listSome(found?.[kind] ?? [])}`),
    ),
  ];
}

export function report({ options, log, effects }: UpdateContext, result: UpdateResult): void {
  const { status, source, oldVersion } = result;
  if (status === 'up-to-date') log.info(`There is nothing new: ${source} ${oldVersion} is up to date`);
  if (status === 'aborted') log.info(`Took the update back: ${source} is at ${oldVersion}`);
  if (status === 'forgotten') log.info('Forgot the update, and left everything as it is');
  if (options.json) log.printJson({ ...result, exitCode: undefined, dryRun: effects.dryRun });
  else if (status === 'updated' || status === 'conflict') log.print(describe(result, effects.dryRun).join('\n'));
}

export function stoppedAt({ patches, mergeConflicts }: UpdateResult): GbpError {
  const patch = patches.find(({ conflict }) => conflict);
  const skipping = patch ? "'gbp update --skip' drops the patch, and " : '';
  return new GbpError(
    'update-conflict',
    `The update stopped: ${patch?.name ?? 'the merge'} conflicts in ${listSome(patch?.conflict?.files ?? mergeConflicts)}`,
    `Resolve the conflict, 'git add' the files and run 'gbp update --continue'.\n${skipping}'gbp update --abort' goes back.`,
  );
}
