import { mailByHand, recipients, sendMail, type Mail, type Step } from '@gbp-ts/plugin-release/api';
import { isDependencyJob } from '../plan/history.ts';
import { revisionOf, tagOf } from '../plan/stamp.ts';
import type { Run, Work } from './types.ts';

/** The site's own list hears of the module that was asked for, and not of each that is released on the way. */
export function audienceOf({ request, root, builds }: Work): string[] {
  const told = builds.filter(
    (module) => module.settings.hasOwn('mailto') || (module === (root ?? module) && !isDependencyJob(request)),
  );
  return request.status === 'release' ? [...new Set(told.flatMap(({ settings }) => recipients(settings)))] : [];
}

function announcement(run: Run): Mail {
  const { request, builds, stamp } = run;
  const { module = 'the modules that changed', name = '', branch, update } = request;
  const text = [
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
  return { to: audienceOf(run), subject: `Release ${name} of ${module} is coming`, text };
}

export const announce: Step<Run> = {
  name: 'announce',
  atMostOnce: true,
  describe(run) {
    const audience = audienceOf(run);
    return audience.length > 0 ? `mail ${audience.join(', ')} that the release is coming` : undefined;
  },
  run: (run) => sendMail(run.context, run.root?.settings ?? run.config.paths, announcement(run)),
  byHand: (run) => mailByHand(announcement(run)),
};
