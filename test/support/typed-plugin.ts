// Never run: the test of an installation has the type checker read it.
import { defineCommand, definePlugin, shared } from '@gbp-ts/core';
import type {} from '@gbp-ts/plugin-buildpackage';
import type {} from '@gbp-ts/plugin-dch';

export default definePlugin({
  name: 'typed',
  apiVersion: 1,
  options: {
    jobs: { type: 'integer', default: 1, description: 'For all its commands' },
    frozen: { type: 'list', commands: ['tag'], description: 'For another command' },
  },
  commands: {
    both: {
      summary: "Has its own options and the plugin's",
      options: { mode: { type: 'choice', choices: ['a', 'b'], default: 'a', description: 'Its own' } },
      run({ options }) {
        const { jobs, mode }: { jobs: number; mode: 'a' | 'b' } = options;
        // @ts-expect-error Nothing declares it.
        void options.absent;
        // @ts-expect-error This command may lack it.
        void options.frozen.length;
        return { jobs, mode };
      },
    },
    apart: defineCommand({
      summary: 'Runs another command',
      options: shared('dry-run'),
      async run(context) {
        const { version }: { version: string } = await context.runCommand('dch', { options: { commit: true } });
        // @ts-expect-error It is a boolean.
        await context.runCommand('dch', { options: { commit: version } });
      },
    }),
  },
  hooks: { 'buildpackage:pretag': ({ distribution }, { options }) => options.frozen?.includes(distribution) },
});
