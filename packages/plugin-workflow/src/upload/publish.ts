import { errorCode, formatColumns, GbpError, Problems, type CommandOptions, type CommandRequest } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import type {} from '@gbp-ts/plugin-buildpackage';
import type {} from '@gbp-ts/plugin-remote';
import type { UploadContext, UploadResult } from './options.ts';
import type { Release } from './release.ts';

export type TagSettings = Partial<CommandOptions<'tag'>>;

/** A format that gives just this text. */
export const literally = (text: string): string => text.replaceAll('%', '%%');

const quietly = ({ log }: UploadContext): CommandRequest['log'] & object => ({ info: (message) => log.debug(message) });

export async function hasTag({ repository }: UploadContext, { tag }: Release): Promise<boolean> {
  return (await repository.resolve(`refs/tags/${tag}`)) !== undefined;
}

function tagOptions({ options }: UploadContext, { tagFormat }: Release, settings: TagSettings): TagSettings {
  const { keyid, 'sign-tags': sign } = options;
  return { 'debian-tag': tagFormat, 'ignore-new': true, keyid, 'sign-tags': sign, ...settings };
}

async function pushOptions(context: UploadContext, release: Release): Promise<Partial<CommandOptions<'push'>>> {
  const { options } = await context.settingsOf('buildpackage');
  const { tagFormat, upstreamTag } = release;
  // A plain clone has only the remote's branch, and so nothing of it to push.
  const hasStore = await context.repository.resolve('refs/heads/pristine-tar');
  return {
    'debian-tag': tagFormat,
    'ignore-branch': true,
    'pristine-tar': hasStore ? options['pristine-tar'] || undefined : false,
    ...(upstreamTag ? { 'upstream-tag': literally(upstreamTag) } : { 'upstream-branch': '' }),
  };
}

/** Throws now what would stop the tag after the upload. */
export async function rehearseTag(context: UploadContext, release: Release, settings: TagSettings): Promise<void> {
  if (await hasTag(context, release)) return;
  const options = { ...tagOptions(context, release, settings), 'dry-run': true };
  await context.runCommand('tag', { options, log: quietly(context) });
}

/** The same for the push. The branch goes whole, since its tag may be yet to come. */
export async function rehearsePush(context: UploadContext, release: Release, remote: string): Promise<void> {
  const options = { ...(await pushOptions(context, release)), 'debian-tag': '', 'dry-run': true };
  await context.runCommand('push', { options, args: [remote], log: quietly(context) });
}

/** `gbp tag` runs even if the tag is there, since it may have a failed hook to finish. */
async function ensureTag(context: UploadContext, release: Release, settings: TagSettings): Promise<void> {
  const wasThere = await hasTag(context, release);
  try {
    await context.runCommand('tag', { options: tagOptions(context, release, settings) });
  } catch (error) {
    const problems = error instanceof Problems ? error.problems : [error];
    if (!wasThere || !problems.some((problem) => errorCode(problem) === 'tag-exists')) throw error;
  }
}

export async function tagAndPush(context: UploadContext, release: Release, settings: TagSettings): Promise<void> {
  const { repository, effects } = context;
  const { tag, commit, remote } = release;
  await effects.perform(`tag${remote ? ' and push' : ''}`, async () => {
    if ((await repository.resolveCommit('HEAD')) !== commit) {
      const remedy = `Check out ${commit.slice(0, 12)}, and run the command again.`;
      throw new GbpError('head-moved', `HEAD is no longer the commit that is to be tagged ${tag}`, remedy);
    }
    await ensureTag(context, release, settings);
    if (remote) await context.runCommand('push', { options: await pushOptions(context, release), args: [remote] });
  });
}

/** Shows the plan, whose first steps are the caller's, and asks. */
export async function confirm(context: UploadContext, release: Release, steps: readonly string[][]): Promise<void> {
  const { options, prompt, log, effects } = context;
  const { top, commit, tag, remote, branch } = release;
  const pushed = [branch, tag, release.upstreamTag].filter(Boolean).join(', ');
  const rows = [
    ...steps,
    ['tag', `${tag}${(await hasTag(context, release)) ? ', which is there already' : ''}`],
    ['push', remote ? `${pushed} to ${displayUrl(remote)}` : `nothing${options.push ? ': there is no remote' : ''}`],
  ];
  const heading = `The plan for ${top.source} ${top.version} (${top.distribution}), from commit ${commit.slice(0, 12)}:`;
  log.info([heading, ...formatColumns(rows, '  ')].join('\n'));
  if (options.yes || effects.dryRun || (await prompt.confirm('This cannot be taken back. Go on?'))) return;
  throw new GbpError(
    'not-confirmed',
    `Nothing was sent${prompt.available ? '' : ': there is no terminal to ask on'}`,
    'Answer yes, or pass --yes.',
  );
}

export function resultOf(release: Release, outcome: Pick<UploadResult, 'target' | 'files' | 'sent'>): UploadResult {
  const { top, commit, tag, remote } = release;
  return { source: top.source, version: top.version, distribution: top.distribution, commit, tag, remote, ...outcome };
}
