import { defineCommand, shared, type Plugin } from '@gbp-ts/core';
import { buildOptions } from './options/build.ts';
import { chrootActions, chrootCommandOptions } from './options/chroot.ts';
import { exportOrigOptions } from './options/orig.ts';
import { tagOptions } from './options/tag.ts';

export type * from './events.ts';
export type * from './results/types.ts';

const buildpackage = defineCommand({
  summary: 'Build the Debian package',
  description:
    'Checks the repository, provides the orig tarball, exports the sources if asked to, runs the builder, and tags ' +
    'the commit if asked to.\n\nEvery argument that does not start with --git- goes to the builder. In gbp.conf, ' +
    'options have no git- prefix.',
  usage: '[BUILDER-ARGUMENT...]',
  flagPrefix: 'git-',
  options: buildOptions,
  examples: [
    { description: 'Build without signing', command: 'gbp buildpackage -us -uc' },
    {
      description: 'Try uncommitted changes, outside the work tree',
      command: 'gbp buildpackage --git-export-dir=../build-area --git-export=WC -us -uc',
    },
    {
      description: 'Build in a chroot, and tag the release',
      command: 'gbp buildpackage --git-pbuilder --git-dist=trixie --git-tag',
    },
  ],
  run: async (context) => (await import('./commands/buildpackage.ts')).run(context),
});

const exportOrig = defineCommand({
  summary: 'Write the orig tarballs of the current version',
  description:
    'Restores them from the pristine-tar branch, or makes them from the upstream tag. They go beside the ' +
    'repository, or into the tarball directory.',
  options: { ...exportOrigOptions, ...shared('dry-run') },
  examples: [
    { description: 'Restore the exact tarball', command: 'gbp export-orig --pristine-tar' },
    { description: 'Make one from the upstream tag', command: 'gbp export-orig --no-pristine-tar --compression=xz' },
  ],
  run: async (context) => (await import('./commands/export-orig.ts')).run(context),
});

const tag = defineCommand({
  summary: 'Tag the current commit as a Debian release',
  description: 'The version is that of debian/changelog. On a patch queue, the commit under the patches is tagged.',
  options: { ...tagOptions, ...shared('dry-run') },
  examples: [
    { description: 'Make a signed tag', command: 'gbp tag --sign-tags' },
    { description: 'Tag as v1.0', command: "gbp tag --debian-tag='v%(version)s'" },
  ],
  run: async (context) => (await import('./commands/tag.ts')).run(context),
});

const chroot = defineCommand({
  summary: 'Create, update or enter the chroot that builds use',
  description:
    "It reads buildpackage's settings, and serves cowbuilder unless they choose another builder. Arguments after -- " +
    'go to the program that does the work.',
  usage: 'create | update | login [-- ARGUMENT...]',
  actions: chrootActions,
  section: 'buildpackage',
  options: chrootCommandOptions,
  examples: [
    { description: 'Make a chroot for sbuild, without root', command: 'gbp chroot create --sbuild --dist=trixie' },
    { description: "Bring cowbuilder's chroot up to date", command: 'gbp chroot update --dist=trixie' },
  ],
  run: async (context) => (await import('./commands/chroot.ts')).run(context),
});

export const plugin: Plugin = {
  name: 'buildpackage',
  apiVersion: 1,
  commands: { buildpackage, 'export-orig': exportOrig, tag, chroot },
};
