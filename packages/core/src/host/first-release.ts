// The names that version 0.1.1 took. Never add to them: every other name of ours yields to a team's, which may be older.

const plugins = ['cli', 'buildpackage', 'dch', 'import-orig', 'pq', 'remote', 'release', 'modules'];

const commonFlags = 'verbose -v color color-scheme';

/** Each command's options, with their aliases and letters. */
const commands: Readonly<Record<string, string>> = {
  buildpackage: `builder pbuilder qemubuilder sbuild dist arch pbuilder-autoconf pbuilder-options export-dir
    export purge overlay upstream-tag upstream-branch debian-branch component upstream-signatures upstream-tree
    pristine-tar pristine-tar-commit force-create tarball-dir compression compression-level submodules
    no-create-orig tag tag-only ignore-branch ignore-new debian-tag debian-tag-msg sign-tags keyid retag posttag
    hooks cleaner preexport postexport prebuild postbuild notify json dry-run`,
  clone: `debian-branch upstream-branch pristine-tar all depth reference aliases add-upstream-vcs
    defuse-gitattributes repo-user repo-email postclone hooks`,
  completion: '',
  'completion candidates': '',
  config: 'show-origin',
  'create-remote-repo': `remote-url-pattern remote-name remote-config template-dir bare track debian-branch
    upstream-branch pristine-tar`,
  dch: `since -s auto -a git-log release -R snapshot -S snapshot-number new-version -N bpo nmu qa team security
    local -l distribution -D force-distribution urgency -U git-author dch-opt meta meta-closes meta-closes-bugnum
    full id-length ignore-regex multimaint multimaint-merge wrap mailmap customizations spawn-editor postedit commit
    -c commit-msg debian-branch upstream-branch debian-tag upstream-tag ignore-branch dry-run json`,
  doctor: 'json',
  'export-orig': `upstream-tag upstream-branch debian-branch component upstream-signatures upstream-tree
    pristine-tar pristine-tar-commit force-create tarball-dir compression compression-level submodules dry-run`,
  'get-orig-source': 'upstream-version -u script-url version-regex version-command download-timeout dry-run',
  'import-dsc': `debian-branch upstream-branch debian-tag upstream-tag sign-tags keyid pristine-tar
    upstream-vcs-tag filter create-missing-branches skip-debian-tag allow-same-version author-is-committer
    author-date-is-committer-date allow-unauthenticated repo-user repo-email download dry-run`,
  'import-dscs': `debian-branch upstream-branch debian-tag upstream-tag sign-tags keyid pristine-tar
    upstream-vcs-tag filter create-missing-branches skip-debian-tag allow-same-version author-is-committer
    author-date-is-committer-date allow-unauthenticated repo-user repo-email download debsnap ignore-repo-config`,
  'import-orig': `upstream-version -u debian-branch upstream-branch upstream-tag sign-tags keyid dry-run merge-mode
    import-msg postimport rollback pristine-tar component upstream-signatures upstream-vcs-tag filter merge
    filter-pristine-tar files-excluded symlink-orig postunpack interactive uscan download script init script-url
    version-regex version-command download-timeout`,
  'import-ref': `upstream-version -u debian-branch upstream-branch upstream-tag sign-tags keyid dry-run merge-mode
    import-msg postimport rollback upstream-tree`,
  man: 'output-dir markdown dry-run',
  module: '',
  'module graph': 'format version name branch conf json',
  'module install': 'env version rollback conf json dry-run',
  'module integrate': 'branch jobs -j recursive if-changed conf json dry-run',
  'module list': 'conf json',
  'module release': 'name update branch jobs -j recursive if-changed conf json dry-run',
  'module show': 'version conf json',
  plugin: 'json',
  'plugin list': 'json',
  'plugin new': 'dry-run',
  'plugin trust': 'dry-run revoke',
  pq: `patch-numbers patch-num-format renumber abbrev refresh commit drop meta-closes meta-closes-bugnum force
    time-machine topic pq-from upstream-tag ignore-new dry-run`,
  'pristine-tar': 'upstream-tag component upstream-signatures dry-run allow-differences',
  pull: 'debian-branch upstream-branch pristine-tar ignore-branch all force track-missing depth redo-pq',
  push: 'debian-branch upstream-branch pristine-tar debian-tag upstream-tag ignore-branch dry-run -d',
  release: '',
  'release create': `conf json dry-run project branch cvsroot version-check tag force-tag arch snapmode test-only
    makeprg makefile test keeptest rhost rshprg sign-tags sign keyid keyfile latest override mailto mailprg news url`,
  'release deb': 'conf json dry-run branch cvsroot source -s builder',
  'release dist': 'conf json dry-run branch cvsroot makeprg makefile',
  'release list': 'conf json',
  'release publish': 'conf json dry-run sign keyid keyfile latest override mailto mailprg news url',
  'release resume': `conf json dry-run abandon makeprg makefile test keeptest rhost rshprg sign-tags sign keyid
    keyfile latest override mailto mailprg news url`,
  'release unreleased': 'conf json',
  'release verify': 'conf json keyfile',
  'setup-gitattributes': 'dgit-defuse-attrs all',
  tag: 'debian-branch ignore-branch ignore-new debian-tag debian-tag-msg sign-tags keyid retag posttag dry-run',
};

export const isOldPlugin = (name: string): boolean => plugins.includes(name);

export const isOldCommand = (name: string): boolean => Object.hasOwn(commands, name);

export function oldFlagsOf(command: string): ReadonlySet<string> {
  return new Set(`${commonFlags} ${isOldCommand(command) ? String(commands[command]) : ''}`.split(/\s+/));
}
