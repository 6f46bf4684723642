import { join } from 'node:path';
import { errorCode, GbpError, quoteShell, type Context } from '@gbp-ts/core';
import { createOptions } from '../options.ts';
import type { Project } from '../project/project.ts';
import { readProgress } from '../runner/progress.ts';
import type { Progress } from '../runner/types.ts';
import type { Plan, State } from './job.ts';

export const workIn = (home: string): string => join(home, 'unfinished');
export const progressFileIn = (home: string): string => join(workIn(home), 'progress.json');

export function readUnfinished(home: string): Progress<State> | undefined {
  return readProgress<State>(progressFileIn(home));
}

/** Removes what a build that outlived its release may still be filling. What stays is harmless, and goes later. */
export async function discard({ effects }: Context<unknown>, path: string): Promise<void> {
  await effects.remove(path).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOTEMPTY' && errorCode(error) !== 'EBUSY') throw error;
  });
}

export async function removeUnfinished(context: Context<unknown>, home: string): Promise<void> {
  // Without its progress, the rest is never taken for a release to resume.
  if (!context.effects.dryRun) await context.effects.remove(progressFileIn(home));
  await discard(context, workIn(home));
}

function commandLine({ choices }: Project, action: string, words: readonly string[]): string {
  return ['gbp', 'release', action, ...(choices.conf ? ['--conf', choices.conf] : []), ...words]
    .map(quoteShell)
    .join(' ');
}

export function resumeCommand(project: Project): string {
  return commandLine(project, 'resume', [project.name]);
}

/** The command that releases the newest sources under a version that is tagged, with the first run's options. */
export function startOverCommand(project: Project, version: string): string {
  const { choices, name } = project;
  const kept = Object.entries(choices).flatMap(([key, value]) => {
    if (!Object.hasOwn(createOptions, key) || ['bump', 'tag', 'force-tag', 'keyid'].includes(key)) return [];
    if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${key}`;
    const texts: readonly (string | undefined)[] = [value].flat();
    return texts.flatMap((text) => (text === undefined ? [] : `--${key}=${text}`));
  });
  const keys = choices.fileKeys ? [`--keyid=${choices.fileKeys}`] : [];
  return commandLine(project, 'create', ['--force-tag', ...kept, ...keys, ...(choices.project ? [] : [name]), version]);
}

/** Whether the next plan releases the same sources or files under the same name, with no more force. */
export function isSameRelease(begun: Plan, next: Plan): boolean {
  const essence = ({ mode, version, platform, revision, prepared }: Plan): string =>
    JSON.stringify([mode, version, platform, revision?.id, prepared?.map(({ name, sha256 }) => [name, sha256])]);
  return essence(begun) === essence(next) && (next.tag?.action !== 'move' || begun.tag?.action === 'move');
}

/** For a release that is dropped or given up. */
export function warnOfLostMail({ context, name }: Project, { state, current }: Progress<State>): void {
  if (current?.name !== 'announce') return;
  context.log.warn(
    `The mail about ${name} ${state.plan.version} may not have left. If it is missing, send one yourself`,
  );
}

/** Another release may take an unfinished one's place, unless that would strand a tag. */
export function requireReplaceable(project: Project, { state, done, current }: Progress<State>, next: Plan): void {
  const { tag, version } = state.plan;
  const mayHaveTagged = done.includes('tag') || (current?.name === 'tag' && !current.failed);
  const startsOver = next.version === version && (project.choices['force-tag'] ?? project.choices.override);
  if (!tag || tag.action === 'keep' || !mayHaveTagged || startsOver) return;
  const again = next.version === version ? ' To release the newest sources under that version, pass --force-tag.' : '';
  throw new GbpError(
    'release-unfinished',
    `The release of ${project.name} ${version} is tagged as '${tag.name}', and is not finished`,
    `Finish it with '${resumeCommand(project)}', or give it up by adding --abandon.${again}`,
  );
}
