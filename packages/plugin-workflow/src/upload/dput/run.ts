import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findProgram, GbpError, listSome, missingProgram } from '@gbp-ts/core';
import { findUploadKey } from '../checks/key.ts';
import { checkRemote } from '../checks/remote.ts';
import { checkRepository, checkTaggable } from '../checks/repository.ts';
import { Findings } from '../findings.ts';
import type { UploadContext, UploadResult } from '../options.ts';
import { confirm, rehearseTag, resultOf, tagAndPush } from '../publish.ts';
import { readRelease, type Release } from '../release.ts';
import { isRequest, textOfTag } from '../tag2upload/message.ts';
import { prepareParcel } from './package.ts';
import { uploadsDirectory, wasSent } from './record.ts';
import { askDput, describeTarget, markSent, send, sign } from './send.ts';

const programs = { debsign: 'devscripts', 'dpkg-source': 'dpkg-dev', patch: 'patch' };

/** A stopped `--tag2upload` leaves a tag whose push would upload the version a second time. */
async function requireNoRequest(context: UploadContext, { tag, remote }: Release): Promise<void> {
  if (!remote || !isRequest(await textOfTag(context, tag))) return;
  throw new GbpError(
    'tag-exists',
    `The tag ${tag} asks tag2upload for an upload, so pushing it would make a second one`,
    `Delete it with 'git tag -d ${tag}', or pass --no-push.`,
  );
}

/** Returns the names of the files. */
async function checkAndSend(
  context: UploadContext,
  release: Release,
  target: string,
  findings: Findings,
): Promise<string[]> {
  const { effects, log } = context;
  await checkRepository(context, release, findings);
  const isPushed = await checkRemote(context, release, findings);
  if (!isPushed) await findings.check(() => requireNoRequest(context, release));
  for (const [program, provider] of Object.entries(programs)) {
    if (!findProgram(program, context.env)) findings.add(missingProgram(program, provider));
  }
  const place = await findings.need(() => describeTarget(context, target));
  const key = await findings.need(() => findUploadKey(context, release));
  if (key) await findings.check(() => rehearseTag(context, release, {}));

  const staging = join(effects.temporaryDirectory(uploadsDirectory(context)), 'parcel');
  mkdirSync(staging);
  const { changes } = await prepareParcel(context, release, findings, staging);
  await askDput(context, target, changes.path);
  const files = [...changes.entries.map(({ name }) => name), basename(changes.path)];
  const binaries = files.filter((name) => /\.[ud]?deb$/.test(name));
  if (binaries.length > 0) log.warn(`Only the source was compared with git, and not ${listSome(binaries)}`);

  await confirm(context, release, [
    ['sign', `as ${String(key)}`],
    ['send', `to ${String(place)}`],
    ...files.map((name) => ['', name]),
  ]);
  await effects.perform(`sign it, and send it to ${target}`, async () => {
    await sign(context, changes.path, String(key));
    await send(context, release, target, changes.path);
  });
  return files;
}

async function upload(context: UploadContext, target: string): Promise<UploadResult> {
  const { effects, log, options } = context;
  const release = await readRelease(context, options['debian-tag']);
  const what = `${release.top.source} ${release.top.version}`;
  const findings = new Findings(context);
  const isThere = await findings.need(() => wasSent(context, release, target));
  if (isThere) {
    await checkTaggable(context, release);
    await confirm(context, release, [
      ['send', `nothing: it was already uploaded to ${target}; --again sends it once more`],
    ]);
  }
  const files = isThere ? [] : await checkAndSend(context, release, target, findings);
  await effects.perform('note the upload', () => markSent(context, release, target));
  await tagAndPush(context, release, {}).catch((error: unknown) => {
    log.warn(`${what} has gone to ${target}. Running the command again finishes the rest, and does not send it twice`);
    throw error;
  });
  const sent = !isThere && !effects.dryRun;
  if (sent) log.info(`Uploaded ${what} to ${target}`);
  if (effects.dryRun) log.info('All checks passed; nothing was sent');
  return resultOf(release, { target, files, sent });
}

/** The lock keeps two runs from both finding that nothing was sent. */
export function uploadByDput(context: UploadContext, target: string): Promise<UploadResult> {
  return context.effects.withLock(uploadsDirectory(context), () => upload(context, target));
}
