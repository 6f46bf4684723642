import { defineCommand, type Plugin } from '@gbp-ts/core';
import { options } from './options.ts';

export type * from './events.ts';
export type { DchResult } from './result.ts';

export const plugin: Plugin = {
  name: 'dch',
  apiVersion: 1,
  commands: {
    dch: defineCommand({
      summary: 'Add the new commits to debian/changelog',
      description: [
        'Lists the commits that the changelog does not have yet. It starts at the commit in the snapshot banner, else at the tag of the top version, else at the last commit that changed the changelog. With paths, which start at the top of the repository, it lists only commits that touch them.',
        'An UNRELEASED entry on top is extended; otherwise a new one is opened, with the version of a newly imported upstream release or the next revision.',
        "In a commit message, 'Closes:', 'LP:' and 'Thanks:' lines go into the entry, and 'Gbp-Dch: Ignore', 'Short' or 'Full' says how much of the message does.",
      ].join('\n\n'),
      usage: '[PATH...]',
      examples: [
        { description: 'List the new commits', command: 'gbp dch' },
        { description: 'Finish the entry and commit it', command: 'gbp dch --release --commit' },
        {
          description: 'Make a rising version for a CI build',
          command: 'gbp dch --snapshot --snapshot-number=commits',
        },
        { description: 'See what the packaging commits would add', command: 'gbp dch --dry-run debian/' },
      ],
      options,
      run: async (context) => (await import('./dch.ts')).run(context),
    }),
  },
};
