import { quoteShell } from '@gbp-ts/core';

interface NewRepository {
  readonly path: string;
  readonly description: string;
  readonly head: string;
  readonly bare: boolean;
  readonly template: string;
  readonly objectFormat: string;
  /** Whether an unfinished run of ours made it, and may have pushed to it. */
  readonly isResumed: boolean;
}

/** The script's status when something is in the repository's place. */
export const existsStatus = 17;

/** One shell word, in which only a leading `~` or `~user` is expanded. */
function quotePath(path: string): string {
  const home = /^~[\w.-]*\//.exec(path)?.[0] ?? '';
  return home + quoteShell(path.slice(home.length).replace(/^-/, './-'));
}

/** The POSIX shell script that makes the repository on the other machine. */
export function creationScript(repository: NewRepository): string {
  const { path, description, head, bare, template, objectFormat, isResumed } = repository;
  const flags = [
    ...['--quiet', '--shared', ...(bare ? ['--bare'] : [])],
    ...(template ? [`--template=${template}`] : []),
  ];
  // The description comes first, so that whatever a killed script leaves is either blank or known to be ours.
  // Git makes `objects` last. The hash is named by a variable, since an old git would reject the option.
  return `set -e
umask 002
place=${quotePath(path)}
git_dir="$place"${bare ? '' : '/.git'}
description=${quoteShell(description)}
if [ "$(cat "$git_dir/description" 2>/dev/null)" != "$description" ]; then
  [ ! -e "$place" ] || [ -z "$(find "$place/." ! -name . ! -name .git ! -name description -o -type f -size +0 2>&1)" ] || exit ${existsStatus}
elif [ -d "$git_dir/objects" ]; then
  refs=$(git --git-dir="$git_dir" for-each-ref)
  [ -z "$refs" ] || exit ${isResumed ? 0 : existsStatus}
fi
mkdir -p "$git_dir"
printf '%s\\n' "$description" >"$git_dir/description"
rm -f "$git_dir/config.lock" "$git_dir/HEAD.lock"
GIT_DEFAULT_HASH=${objectFormat} git init ${flags.map(quoteShell).join(' ')} "$place"
git --git-dir="$git_dir" symbolic-ref HEAD ${quoteShell(`refs/heads/${head}`)}
${bare ? '' : 'git --git-dir="$git_dir" config receive.denyCurrentBranch updateInstead'}
`;
}
