import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, listSome } from '@gbp-ts/core';
import { compareReleases, releasedFiles } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { compareWithPublished } from '../published/files.ts';
import { linkTarget } from '../published/tree.ts';
import type { Step } from '../runner/types.ts';

interface Move {
  readonly from: string;
  readonly to: string;
  readonly names: readonly string[];
}

function moveOf(job: Job): Move | undefined {
  const [from, to] = [job.destinations.at(-1), job.settings.path('archive')];
  if (!from || !to || from === to || !job.isLatest || job.settings.get('script')) return undefined;
  const older = releasedFiles(from, job.filePrefix).filter(({ version }) => compareReleases(version, job.version) < 0);
  return older.length > 0 ? { from, to, names: older.map(({ name }) => name) } : undefined;
}

async function requireRoom({ from, to, names }: Move): Promise<void> {
  for (const name of names) {
    if ((await compareWithPublished({ name, path: join(from, name) }, to)) !== 'different') continue;
    throw new GbpError(
      'archived-file-differs',
      `${join(from, name)} is due for the archive, but ${join(to, name)} has other content`,
      'Rename or remove one of the two.',
    );
  }
}

export const archive: Step<Job> = {
  name: 'archive',
  describe(job) {
    const move = moveOf(job);
    return move && `move ${listSome(move.names)} to ${move.to}`;
  },
  async check(job) {
    const move = moveOf(job);
    if (move) await requireRoom(move);
  },
  async run(job) {
    const { effects } = job.context;
    const move = moveOf(job);
    if (!move) return;
    await requireRoom(move);
    const { from, to, names } = move;
    // The new release may lack a format that an unversioned link still points to.
    for (const link of readdirSync(from).filter((name) => !names.includes(name)))
      if (names.includes(linkTarget(join(from, link)) ?? '')) await effects.remove(join(from, link));
    for (const name of names) await effects.move(join(from, name), join(to, name));
  },
};
