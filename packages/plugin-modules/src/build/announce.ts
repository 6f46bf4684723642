import { recipients, sendMail, type Step } from '@gbp-ts/plugin-release/api';
import { revisionOf, tagOf } from '../plan/stamp.ts';
import type { Run, Work } from './types.ts';

/** The site's own list hears of the module that was asked for, and not of each that is released on the way. */
export function audienceOf({ request, root, builds }: Work): string[] {
  const told = builds.filter((module) => module.settings.hasOwn('mailto') || (module === root && !request.ifChanged));
  return request.status === 'release' ? [...new Set(told.flatMap(({ settings }) => recipients(settings)))] : [];
}

function announcement({ request, builds, stamp }: Run): string {
  const { module, name = '', branch, update } = request;
  return [
    `The ${name} release of ${module} is being built, and will then be ready for testing.`,
    '',
    `Version: ${revisionOf(stamp, 'release')}`,
    `Tag:     ${tagOf(stamp)}`,
    ...(branch ? [`Branch:  ${branch}`] : []),
    '',
    update ? 'This is an update: the dependencies stay as they were.' : 'These modules are built:',
    ...builds.map(({ descriptor, change }) => `  ${descriptor.name}: ${change ?? 'it was asked for'}`),
    '',
  ].join('\n');
}

export const announce: Step<Run> = {
  name: 'announce',
  atMostOnce: true,
  describe(run) {
    const audience = audienceOf(run);
    return audience.length > 0 ? `mail ${audience.join(', ')} that the release is coming` : undefined;
  },
  run(run) {
    const subject = `Release ${run.request.name ?? ''} of ${run.request.module} is coming`;
    return sendMail(run.context, run.root.settings, { to: audienceOf(run), subject, text: announcement(run) });
  },
};
