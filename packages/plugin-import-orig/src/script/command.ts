import { defineCommand } from '@gbp-ts/core';
import { options } from './options.ts';

export const getOrigSource = defineCommand({
  summary: 'Wrap a downloaded script in an orig tarball',
  description: `Writes ../NAME_VERSION.orig.tar.gz for software that is one file. The same script always gives the same bytes. NAME is the changelog's, else the script's. The version is the one that the script states: in a variable, an Id string, a line that it prints, its header or its manual.

With no argument the script comes from 'script-url' in gbp.conf. Without that, 'debian/rules get-orig-source' makes the tarball.`,
  usage: '[URL | FILE]',
  examples: [
    { description: 'Download a script and wrap it', command: 'gbp get-orig-source https://example.org/tidy-logs' },
    {
      description: 'Ask the script for its version',
      command: `gbp get-orig-source --version-command='"$1" --version' ~/tidy-logs`,
    },
  ],
  options,
  run: async (context) => (await import('./get-orig-source.ts')).run(context),
});
