import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { GbpError, namesIn, readJsonRecord } from '@gbp-ts/core';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';

export const recordName = 'upload.json';

export const uploadsDirectory = ({ repository }: UploadContext): string => join(repository.commonDir, 'gbp', 'uploads');

/** It holds the record, the signed files and dput's log, from just before dput starts. */
export function placeOf(context: UploadContext, { stem }: Release, target: string): string {
  return join(uploadsDirectory(context), `${stem}_${encodeURIComponent(target)}`);
}

export function formatRecord({ commit }: Release, target: string, state: 'sending' | 'sent'): string {
  return `${JSON.stringify({ format: 1, commit, target, state })}\n`;
}

/** dput writes its log when all files have gone. */
export function hasDputLog(place: string): boolean {
  return namesIn(place).some((name) => name.endsWith('.upload'));
}

/** The log of an upload that somebody made with dput itself. */
async function findOtherLog(context: UploadContext, { stem }: Release, target: string): Promise<string | undefined> {
  const { root } = context.repository;
  const { changes } = context.options;
  const area = (await context.settingsOf('buildpackage')).options['export-dir'];
  const places = [
    dirname(root),
    resolve(root, area || '..'),
    ...(changes ? [dirname(resolve(context.cwd, changes))] : []),
  ];
  const isLog = (name: string): boolean => name.startsWith(`${stem}_`) && name.endsWith(`.${target}.upload`);
  return places.flatMap((place) =>
    namesIn(place)
      .filter(isLog)
      .map((name) => join(place, name)),
  )[0];
}

/** Whether the target has this release already. It throws where that is in doubt, and the user must say. */
export async function wasSent(context: UploadContext, release: Release, target: string): Promise<boolean> {
  const { again, sent } = context.options;
  if (again) return false;
  const what = `${release.top.source} ${release.top.version}`;
  const choice = 'If it arrived, pass --sent, which only tags and pushes. To send it once more, pass --again.';
  const place = placeOf(context, release, target);
  if (!existsSync(place)) {
    const log = sent ? undefined : await findOtherLog(context, release, target);
    if (log) throw new GbpError('already-uploaded', `dput has sent ${what} to ${target} before, says ${log}`, choice);
    return sent;
  }
  const record = readJsonRecord(join(place, recordName));
  if (typeof record?.commit === 'string' && record.commit !== release.commit) {
    throw new GbpError(
      'already-uploaded',
      `${what} was handed to ${target} from another commit, ${record.commit.slice(0, 12)}`,
      'Add a changelog entry for a new version, or check out that commit to finish its upload.\n' +
        'If the archive refused that upload, pass --again.',
    );
  }
  if (sent || record?.state === 'sent' || hasDputLog(place)) return true;
  throw new GbpError(
    'upload-uncertain',
    `An earlier run was stopped while dput was sending ${what} to ${target}`,
    `Look there. ${choice}`,
  );
}
