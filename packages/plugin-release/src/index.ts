import { defineCommand, type Plugin } from '@gbp-ts/core';
import {
  createOptions,
  keyfileOption,
  makeOptions,
  manOption,
  publishOptions,
  reportOptions,
  resumeOptions,
  sourceOptions,
  writeOptions,
} from './options.ts';

export type * from './contributions.ts';

export const plugin: Plugin = {
  name: 'release',
  apiVersion: 1,
  commands: {
    release: defineCommand({
      summary: 'Take sources to a signed, published and announced release',
      description:
        'With only a package, it publishes. Wrapper scripts can also use -d for dist, -b for deb (with -s for --source), -u for unreleased, and single-dash options such as -project NAME -create for create. As in those scripts, -v prints the version unless it follows a subcommand.',
      usage: '[-b|-d|-s|-u] PACKAGE',
      options: manOption,
      examples: [
        { description: 'Build the tarball of a package in release.conf', command: 'gbp release -d foo' },
        { description: 'Tag and release a CVS module', command: 'gbp release -project foo -create 1.0.0' },
      ],
      rewriteArguments: async (args) => (await import('./spellings.ts')).rewriteArguments(args),
      run: async (context) =>
        context.options.man
          ? (await import('./commands/manual.ts')).showManual(context)
          : (await import('./spellings.ts')).refuseNoAction(),
    }),
    'release create': defineCommand({
      summary: 'Test, tag, build, bundle, sign, publish and announce a version',
      description:
        "In a git repository it needs no configuration: it tags vVERSION, and fills ../releases/NAME with VERSION/, the files in tar/ and the link 'latest'. It builds with the makefile's 'release' target, or with the tools of Autoconf, Perl, npm, Python, Meson, Cargo or CMake. Sources with no build system become an archive. Without a version it proposes the one that the sources declare, or else the next.\n\nThe build sees a clean environment, with _RELEASE_MODE, _RELEASE_VERSION and, for a snapshot, _SNAP_MODE. Its output goes to a log, or with --verbose to the terminal. A release that stops is continued by the same command, or by 'gbp release resume'.",
      usage: '[PACKAGE] [VERSION]',
      options: { ...writeOptions, ...createOptions, ...manOption },
      examples: [
        { description: 'Release the current repository', command: 'gbp release create 1.0.0' },
        {
          description: 'Commit the next minor version, release it and push',
          command: 'gbp release create --bump minor --push',
        },
        { description: 'See whether it builds in a clean environment', command: 'gbp release create --test-only' },
      ],
      rewriteArguments: async (args) => (await import('./spellings.ts')).rewriteCreateArguments(args),
      run: async (context) =>
        context.options.man
          ? (await import('./commands/manual.ts')).showManual(context)
          : (await import('./commands/create.ts')).create(context),
    }),
    'release dist': defineCommand({
      summary: "Build a package's tarball from version control",
      description:
        "Exports the sources, runs what their build system needs (Automake, Autoconf, Makefile.PL, Build.PL, a makefile, npm, Python, Meson, Cargo or CMake), and puts the tarball in 'distdir'.",
      usage: '[PACKAGE]',
      options: { ...writeOptions, ...sourceOptions, ...makeOptions },
      examples: [{ description: 'Build the tarball of foo', command: 'gbp release dist foo' }],
      run: async (context) => (await import('./commands/dist.ts')).dist(context),
    }),
    'release publish': defineCommand({
      summary: 'Sign and publish a prepared tarball, or publish a script',
      description:
        "Copies the newest tarball to 'copy' with its checksum and signature, points the unversioned links at it, archives older versions and updates .versions. It also delivers to each destination in 'publish_to'.",
      usage: '[PACKAGE] [VERSION]',
      options: { ...writeOptions, ...publishOptions },
      examples: [{ description: 'Publish the newest tarball of foo', command: 'gbp release publish foo' }],
      run: async (context) => (await import('./commands/publish.ts')).publish(context),
    }),
    'release deb': defineCommand({
      summary: 'Build Debian packages from a tarball or script and a debian/ in version control',
      usage: '[PACKAGE]',
      options: {
        ...writeOptions,
        ...sourceOptions,
        source: { type: 'boolean', short: 's', config: false, description: 'List the orig tarball in the .changes' },
        builder: {
          type: 'string',
          config: false,
          valueName: 'BUILDER',
          description: 'pbuilder (the default), cowbuilder, qemubuilder, sbuild or a shell command',
        },
      },
      examples: [{ description: 'Build with no chroot', command: "gbp release deb foo --builder='debuild -us -uc'" }],
      run: async (context) => (await import('./commands/deb.ts')).deb(context),
    }),
    'release unreleased': defineCommand({
      summary: 'List the scripts whose version is not the one in .versions',
      options: reportOptions,
      readOnly: true,
      examples: [{ description: 'See what waits for a release', command: 'gbp release unreleased' }],
      run: async (context) => (await import('./commands/unreleased.ts')).unreleased(context),
    }),
    'release resume': defineCommand({
      summary: 'Continue a release at the step where it stopped',
      description: 'It keeps the options of the first run unless you give others, and reads release.conf anew.',
      usage: '[PACKAGE]',
      options: {
        ...writeOptions,
        abandon: {
          type: 'boolean',
          config: false,
          description: 'Give the release up; its tag and published files stay',
        },
        ...resumeOptions,
      },
      examples: [{ description: 'Finish the release of the current repository', command: 'gbp release resume' }],
      run: async (context) => (await import('./commands/resume.ts')).resume(context),
    }),
    'release list': defineCommand({
      summary: 'List finished and unfinished releases',
      usage: '[PACKAGE]',
      options: reportOptions,
      readOnly: true,
      examples: [{ description: 'List the releases of foo', command: 'gbp release list foo' }],
      run: async (context) => (await import('./commands/list.ts')).list(context),
    }),
    'release verify': defineCommand({
      summary: 'Check published files against their record and signatures',
      usage: '[PACKAGE] [VERSION]',
      options: { ...reportOptions, ...keyfileOption },
      readOnly: true,
      examples: [{ description: 'Check one release', command: 'gbp release verify foo 1.0.0' }],
      run: async (context) => (await import('./commands/verify.ts')).verify(context),
    }),
  },
};
