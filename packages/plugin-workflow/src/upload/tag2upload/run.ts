import { GbpError } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { findTagKey } from '../checks/key.ts';
import { checkRemote } from '../checks/remote.ts';
import { checkRepository } from '../checks/repository.ts';
import { Findings } from '../findings.ts';
import type { UploadContext, UploadResult } from '../options.ts';
import { confirm, hasTag, literally, rehearseTag, resultOf, tagAndPush } from '../publish.ts';
import { readRelease, type Release } from '../release.ts';
import { composeMessage, isRequest, textOfTag } from './message.ts';
import { checkSources } from './sources.ts';

/** A tag that is there must be the one that a stopped run made. */
async function checkExistingTag(
  context: UploadContext,
  release: Release,
  message: string,
  isPushed: boolean,
): Promise<void> {
  const { tag } = release;
  if (!(await hasTag(context, release))) return;
  const text = await textOfTag(context, tag);
  if (text.startsWith(`${message}\n-----BEGIN PGP SIGNATURE-----`)) return;
  if (isPushed && isRequest(text)) return;
  throw new GbpError(
    'tag-exists',
    `The tag ${tag} exists, and is not the signed request that tag2upload needs`,
    isPushed
      ? "It is published, so it cannot change. Upload with 'gbp upload TARGET', or release a new version."
      : `If it was never published, delete it: git tag -d ${tag}`,
  );
}

export async function uploadByTag(context: UploadContext): Promise<UploadResult> {
  const { options, effects, log } = context;
  // The service acts on no other name, whatever `debian-tag` says.
  const release = await readRelease(context, `${options.distro}/%(version)s`);
  const { tag, remote } = release;
  const findings = new Findings(context);
  await checkRepository(context, release, findings);
  if (options.push && !remote) {
    const remedy = 'Name one that the service watches with --remote, or pass --no-push.';
    findings.add(new GbpError('no-remote', 'There is no remote to push the tag to', remedy));
  }
  const isPushed = await checkRemote(context, release, findings);
  const quilt = await findings.need(() => checkSources(context, release, findings));
  const message = await composeMessage(context, release, quilt);
  const settings = { 'sign-tags': true, 'debian-tag-msg': literally(message) };
  if (!findings.has('tag-elsewhere')) await findings.check(() => checkExistingTag(context, release, message, isPushed));
  const key = (await hasTag(context, release)) ? undefined : await findings.need(() => findTagKey(context));
  if (key) await findings.check(() => rehearseTag(context, release, settings));
  findings.settle();

  const sent = !isPushed && !effects.dryRun && remote !== undefined;
  const result = resultOf(release, { target: 'tag2upload', files: [], sent });
  if (isPushed) {
    log.info(`${displayUrl(String(remote))} has ${tag} already, so there is nothing to do`);
    return result;
  }
  const request = message
    .split('\n')
    .filter(Boolean)
    .map((line, index) => [index === 0 ? 'request' : '', line]);
  await confirm(context, release, [...request, ...(key ? [['sign', `as ${key}`]] : [])]);
  await tagAndPush(context, release, settings);
  if (effects.dryRun) log.info('All checks passed; nothing was sent');
  else log.info(sent ? `Pushed ${tag}; the service reports by mail` : `Made ${tag}; pushing it starts the upload`);
  return result;
}
