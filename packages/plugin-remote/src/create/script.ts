import { quoteShell } from '@gbp-ts/core';

interface NewRepository {
  readonly path: string;
  readonly description: string;
  readonly head: string;
  readonly bare: boolean;
  readonly template: string;
  readonly objectFormat: string;
}

/** The script's status when something is in the repository's place. */
export const existsStatus = 17;

/** One shell word, in which only a leading `~` or `~user` is expanded. */
function quotePath(path: string): string {
  const home = /^~[\w.-]*\//.exec(path)?.[0] ?? '';
  return home + quoteShell(path.slice(home.length).replace(/^-/, './-'));
}

/** The POSIX shell script that makes the repository on the other machine. */
export function creationScript({ path, description, head, bare, template, objectFormat }: NewRepository): string {
  const flags = [
    ...['--quiet', '--shared', ...(bare ? ['--bare'] : [])],
    ...(objectFormat === 'sha1' ? [] : [`--object-format=${objectFormat}`]),
    ...(template ? [`--template=${template}`] : []),
  ];
  // An empty repository with our description is what a failed push left, and is used again.
  return `set -e
umask 002
place=${quotePath(path)}
git_dir="$place"${bare ? '' : '/.git'}
description=${quoteShell(description)}
if [ -e "$place" ]; then
  [ "$(cat "$git_dir/description" 2>/dev/null)" = "$description" ] || exit ${existsStatus}
  [ -z "$(git --git-dir="$git_dir" for-each-ref)" ] || exit ${existsStatus}
fi
git init ${flags.map(quoteShell).join(' ')} "$place"
printf '%s\\n' "$description" >"$git_dir/description"
git --git-dir="$git_dir" symbolic-ref HEAD ${quoteShell(`refs/heads/${head}`)}
${bare ? '' : 'git --git-dir="$git_dir" config receive.denyCurrentBranch updateInstead'}
`;
}
