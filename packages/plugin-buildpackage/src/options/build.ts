import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { origOptions } from './orig.ts';
import { tagOptions } from './tag.ts';

const command = { type: 'string', default: '', valueName: 'COMMAND', executes: true } as const;

export const chrootBuilderOptions = {
  pbuilder: {
    type: 'boolean',
    executes: true,
    description: 'Build in a chroot with cowbuilder, or with pbuilder if BUILDER=pbuilder',
  },
  qemubuilder: { type: 'boolean', executes: true, description: 'Build in a virtual machine with qemubuilder' },
  sbuild: { type: 'boolean', executes: true, description: 'Build in a chroot with sbuild' },
  dist: {
    type: 'string',
    default: 'sid',
    valueName: 'DIST',
    description: "The chroot's distribution; DEP-14 takes it from the branch's name",
  },
  arch: { type: 'string', default: '', valueName: 'ARCH', description: "The chroot's architecture" },
  'pbuilder-autoconf': {
    type: 'boolean',
    default: true,
    description: "Pick the chroot by distribution and architecture, rather than by .pbuilderrc's settings",
  },
  'pbuilder-options': {
    ...command,
    valueName: 'OPTIONS',
    description: 'Options for cowbuilder, pbuilder or qemubuilder',
  },
} as const satisfies OptionDeclarations;

const exportOptions = {
  'export-dir': {
    type: 'path',
    default: '',
    valueName: 'DIRECTORY',
    complete: 'directory',
    // Folders there are replaced and renamed, so a stranger's gbp.conf must not choose it.
    executes: true,
    description: 'Build a copy of the sources in this directory',
  },
  export: {
    type: 'string',
    default: 'HEAD',
    valueName: 'TREE',
    complete: 'revision',
    description: 'What to copy there: any tree, INDEX, or WC for the working copy',
  },
  purge: { type: 'boolean', default: true, description: 'Remove the copy after a good build' },
  temporary: {
    type: 'boolean',
    config: false,
    description: 'The export directory is new and will be thrown away, so keep no record of it',
  },
  overlay: { type: 'boolean', description: 'Lay the copy over the unpacked orig' },
} as const satisfies OptionDeclarations;

const hookOptions = {
  hooks: { type: 'boolean', default: true, description: 'Run the cleaner and the hooks' },
  cleaner: { ...command, default: '/bin/true', description: 'Run first, to clean the work tree' },
  preexport: {
    ...command,
    hook: 'buildpackage:preexport',
    description: 'Run before the export, with GBP_GIT_DIR and GBP_BUILD_DIR',
  },
  postexport: {
    ...command,
    hook: 'buildpackage:postexport',
    description: 'Run in the export before the orig is made, with GBP_GIT_DIR and GBP_TMP_DIR',
  },
  prebuild: {
    ...command,
    hook: 'buildpackage:prebuild',
    description: 'Run in the build directory before the builder, with GBP_GIT_DIR and GBP_BUILD_DIR',
  },
  postbuild: {
    ...command,
    hook: 'buildpackage:postbuild',
    description: 'Run after a good build, with GBP_CHANGES_FILE and GBP_BUILD_DIR',
  },
} as const satisfies OptionDeclarations;

export const buildOptions = {
  builder: { ...command, default: 'debuild -i -I', description: 'The shell command that builds the package' },
  ...chrootBuilderOptions,
  ...exportOptions,
  ...origOptions,
  'extra-packages': {
    type: 'path',
    config: false,
    valueName: 'DIRECTORY',
    complete: 'directory',
    description: 'Let sbuild or pbuilder install the .deb files in this directory as build dependencies',
  },
  'builder-log': {
    type: 'path',
    config: false,
    valueName: 'FILE',
    complete: 'file',
    description: "Append the builder's output to this file instead of showing it",
  },
  'no-create-orig': { type: 'boolean', description: 'Neither make nor link an orig' },
  tag: { type: 'boolean', config: false, description: 'Tag the commit after a good build' },
  'tag-only': { type: 'boolean', config: false, description: 'Tag without building' },
  ...tagOptions,
  ...hookOptions,
  notify: { type: 'tristate', description: 'Announce the end of the build on the desktop' },
  json: {
    type: 'path',
    config: false,
    valueName: 'FILE',
    complete: 'file',
    description: 'Write what was made, with checksums, to this file',
  },
  ...shared('dry-run'),
} as const satisfies OptionDeclarations;

export type ChrootBuilderOptions = OptionValues<typeof chrootBuilderOptions>;
export type BuildContext = Context<OptionValues<typeof buildOptions>>;
