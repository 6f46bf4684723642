import type { OptionDeclarations } from './types.ts';

/** The host gives these to every command. */
export const globalOptions = {
  verbose: { type: 'boolean', short: 'v', config: false, description: 'Show each program that runs' },
  color: { type: 'tristate', description: 'Color the messages' },
  'color-scheme': {
    type: 'string',
    default: '',
    valueName: 'COLORS',
    description: "Colors as debug:info:warning:error, such as 'cyan:34::'",
  },
} as const satisfies OptionDeclarations;

const sharedOptions = {
  'debian-branch': {
    type: 'string',
    default: 'master',
    valueName: 'BRANCH',
    complete: 'branch',
    description: 'The branch that holds the packaging',
  },
  'upstream-branch': {
    type: 'string',
    default: 'upstream',
    valueName: 'BRANCH',
    complete: 'branch',
    description: "The branch that holds upstream's sources",
  },
  'debian-tag': {
    type: 'string',
    default: 'debian/%(version)s',
    valueName: 'FORMAT',
    description: 'How Debian releases are tagged',
  },
  'debian-tag-msg': {
    type: 'string',
    default: '%(pkg)s Debian release %(version)s',
    valueName: 'FORMAT',
    description: 'The message of a Debian tag',
  },
  'upstream-tag': {
    type: 'string',
    default: 'upstream/%(version)s',
    valueName: 'FORMAT',
    description: 'How upstream releases are tagged',
  },
  'ignore-branch': { type: 'boolean', description: 'Go on when the current branch is not the Debian branch' },
  'ignore-new': { type: 'boolean', description: 'Go on when there are uncommitted changes' },
  'pristine-tar': { type: 'boolean', description: 'Use the pristine-tar branch, which keeps the exact tarballs' },
  component: { type: 'list', valueName: 'NAME', description: 'An additional upstream tarball' },
  'upstream-signatures': { type: 'tristate', description: "Handle upstream's signature with the tarball" },
  'sign-tags': { type: 'boolean', description: 'Sign the tags' },
  keyid: { type: 'string', default: '', valueName: 'KEY', description: 'The key that signs tags' },
  'dry-run': { type: 'boolean', config: false, description: 'Say what would be done, and change nothing' },
  json: { type: 'boolean', config: false, description: 'Print the result as JSON' },
} as const satisfies OptionDeclarations;

/**
 * Declarations that commands of several plugins share. The host acts on two of them: `dry-run` turns effects into
 * messages, and `json` keeps standard output for `log.print`.
 */
export function shared<Name extends keyof typeof sharedOptions>(...names: Name[]): Pick<typeof sharedOptions, Name> {
  return Object.fromEntries(names.map((name) => [name, sharedOptions[name]])) as Pick<typeof sharedOptions, Name>;
}
