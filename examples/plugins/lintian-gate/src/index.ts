import { GbpError, type Plugin } from '@gbp-ts/core';
import type {} from '@gbp-ts/plugin-buildpackage';

const plugin: Plugin = {
  name: 'lintian-gate',
  apiVersion: 1,
  options: {
    'lintian-gate': {
      type: 'boolean',
      default: true,
      commands: ['buildpackage', 'tag'],
      description: 'Tag only a build that lintian accepts',
    },
    'lintian-fail-on': {
      type: 'string',
      default: 'error',
      valueName: 'LEVELS',
      description: "What stops the tag, such as 'error,warning'",
    },
  },
  hooks: {
    async 'buildpackage:pretag'({ tag, changesFile }, { options, effects, command }) {
      if (!options['lintian-gate']) return;
      const skip = `--${command === 'tag' ? '' : 'git-'}no-lintian-gate`;
      if (!changesFile) {
        if (effects.dryRun) return;
        const remedy = `Build and tag in one run, with 'gbp buildpackage --git-tag', or pass ${skip}.`;
        throw new GbpError('lintian-not-run', `Not tagging ${tag}: there is no build for lintian to check`, remedy);
      }
      const args = [`--fail-on=${options['lintian-fail-on'] ?? 'error'}`, '--', changesFile];
      const { exitCode, text, stderr } = await effects.run('lintian', args, { check: false });
      if (exitCode === 0) return;
      const remedy = `Mend these, add a lintian override, or pass ${skip}.`;
      throw new GbpError('lintian-refused', `Not tagging ${tag}: lintian objects\n${text || stderr}`, remedy);
    },
  },
};

export default plugin;
