import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTopEntry, replaceTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import type {} from '@gbp-ts/plugin-dch';
import type { UpdateContext } from './options.ts';
import { describeChanges } from './patches.ts';
import type { Imported, Update } from './record.ts';
import { debianVersion, upstreamOf } from './versions.ts';

export const changelogPath = 'debian/changelog';

const fileOf = ({ repository }: UpdateContext): string => join(repository.root, changelogPath);

export const topEntry = (context: UpdateContext): TopEntry => readTopEntry(readFileSync(fileOf(context)));

/** Lists the packaging's own commits as dch does, but none of upstream's. An entry that a hook opened is continued. */
export async function writeChangelog(context: UpdateContext, update: Update, imported: Imported): Promise<void> {
  const { effects, log } = context;
  const top = topEntry(context);
  const isOpened = upstreamOf(top) === imported.version;
  if (isOpened && top.distribution !== 'UNRELEASED') {
    const file = fileOf(context);
    await effects.writeFile(file, replaceTopEntry(readFileSync(file), top, { ...top, distribution: 'UNRELEASED' }));
  }
  const isAnnounced = isOpened && top.changes.some((line) => /upstream (version|release)/i.test(line));
  const { options } = await context.settingsOf('dch');
  await context.runCommand('dch', {
    log: { info: (message) => log.debug(message) },
    options: {
      'debian-branch': update.package.branch,
      'new-version': isOpened ? undefined : debianVersion(update.package, imported.version),
      'git-log': `^${imported.commit} ${options['git-log']}`,
      entry: [
        ...(isAnnounced ? [] : [`New upstream version ${imported.version}`]),
        ...describeChanges(update.patches ?? []),
      ],
      'spawn-editor': 'never',
      commit: true,
    },
  });
}
