import { defineCommand, shared, type OptionDeclarations } from '@gbp-ts/core';

const options = {
  ...shared('dry-run', 'json'),
  list: { type: 'boolean', config: false, description: 'Show the log of operations, the newest first' },
  force: { type: 'boolean', config: false, description: 'Go on past what is in the way, and keep a backup of it' },
} as const satisfies OptionDeclarations;

export const undo = defineCommand({
  summary: 'Take back the last command that changed the repository',
  description: `It restores the branches, tags, HEAD, the index and files, also those in the parent directory. Run it
    again to go further back.

    Your later edits stay. If one is in the way, a later commit builds on the operation, or a remote has it, nothing
    changes. What hooks and other programs did, such as a push, is not taken back.`,
  options,
  examples: [
    { description: 'See what there is to undo', command: 'gbp undo --list' },
    { description: 'Take back an import with a mistyped version', command: 'gbp undo' },
  ],
  run: async (context) => (await import('./run.ts')).run(context, 'undo'),
});

export const redo = defineCommand({
  summary: 'Bring back what the last undo took back',
  description: 'It works until another command changes the repository. It runs no hook of that command again.',
  options,
  examples: [{ description: 'Go forward again', command: 'gbp redo' }],
  run: async (context) => (await import('./run.ts')).run(context, 'redo'),
});
