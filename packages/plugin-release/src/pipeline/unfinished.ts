import { join } from 'node:path';
import { GbpError, quoteShell } from '@gbp-ts/core';
import type { Project } from '../project/project.ts';
import { readProgress } from '../runner/progress.ts';
import type { Progress } from '../runner/types.ts';
import type { Plan, State } from './job.ts';

export const workIn = (home: string): string => join(home, 'unfinished');
export const progressFileIn = (home: string): string => join(workIn(home), 'progress.json');

export function readUnfinished(home: string): Progress<State> | undefined {
  return readProgress<State>(progressFileIn(home));
}

export function resumeCommand({ choices, name }: Project): string {
  return ['gbp', 'release', 'resume', ...(choices.conf ? ['--conf', choices.conf] : []), name]
    .map(quoteShell)
    .join(' ');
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
