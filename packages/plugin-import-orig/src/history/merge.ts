import {
  GbpError,
  listSome,
  splitNul,
  type Context,
  type NewCommit,
  type ProcessResult,
  type Repository,
} from '@gbp-ts/core';
import { parseSourceFormat } from '@gbp-ts/core/control';
import { emptyWorkTree } from '../empty-work-tree.ts';
import type { UpstreamTag } from './tag.ts';

export interface MergeRequest {
  readonly mode: 'auto' | 'merge' | 'replace';
  /** The Debian branch's short name and commit. */
  readonly branch: string;
  readonly tip: string;
  readonly tag: UpstreamTag;
  /** For an upstream branch that starts now. */
  readonly allowUnrelated?: boolean;
  /** In place of the message that gbp and git would write. */
  readonly message?: string | undefined;
}

export class MergeConflict extends GbpError {
  constructor(
    readonly request: MergeRequest,
    readonly files: readonly Buffer[],
  ) {
    super(
      'merge-conflict',
      `Merging '${request.tag.name}' into '${request.branch}' conflicts in ${listSome(files)}`,
      "Nothing has changed. Run again with --no-rollback, resolve the conflicts and 'git commit'; or take upstream's side with --merge-mode=replace.",
    );
  }
}

/** Upstream's tree with the Debian branch's `debian/`. */
async function replace(repository: Repository, { tip, tag, message }: MergeRequest): Promise<string> {
  const found = await repository.readObject(`${tip}:debian`);
  const debian = found?.type === 'tree' ? found : undefined;
  const entry = { mode: debian ? '040000' : '0', id: debian?.id ?? '', path: Buffer.from('debian') };
  const tree = await repository.writeTree(tag.commit, [entry]);
  const subject = `Update upstream source from tag '${tag.name}'`;
  const body = debian ? `\n\nUpdate to upstream version '${tag.version}'\nwith Debian dir ${debian.id}` : '';
  return repository.writeCommit({ tree, parents: [tip, tag.commit], message: message ?? subject + body });
}

/** `git merge` signs if `commit.gpgSign` says so. Gbp makes its other commits with `git commit-tree`, which does not. */
async function writeSigned(repository: Repository, { tree, parents, message }: NewCommit): Promise<string> {
  const args = ['commit-tree', '--gpg-sign', ...parents.flatMap((parent) => ['-p', parent]), tree];
  const { text, stderr, exitCode } = await repository.git(args, { input: message, check: false });
  if (exitCode === 0) return text;
  throw new GbpError(
    'merge-not-signed',
    `Cannot sign the merge, as git's commit.gpgSign demands: ${stderr.trim()}`,
    "Name a secret key that you hold in git's user.signingKey, or turn commit.gpgSign off.",
  );
}

/** The merged tree, if the branch's `mergeOptions` settle the conflicts, as `-Xtheirs` does. `git merge-tree` reads none. */
async function settle(context: Context<unknown>, { branch, tip, tag }: MergeRequest): Promise<string | undefined> {
  const { repository } = context;
  const { text } = await repository.git(['config', '--default=', `branch.${branch}.mergeOptions`]);
  const options = [...text.matchAll(/(?:-X\s*|--strategy-option[=\s]+)(\S+)/g)].map(([, name = '']) => `--${name}`);
  if (options.length === 0) return undefined;
  const place = emptyWorkTree(context);
  const git = (args: string[], check = true): Promise<ProcessResult> =>
    repository.git(['-c', 'core.splitIndex=false', '-c', 'core.sparseCheckout=false', ...args], { ...place, check });
  const bases = (await git(['merge-base', '--all', tip, tag.commit], false)).text.split('\n').filter(Boolean);
  await git(['read-tree', tip]);
  const { exitCode } = await git(['merge-recursive', ...options, ...bases, '--', tip, tag.commit], false);
  return exitCode === 0 ? (await git(['write-tree'])).text : undefined;
}

/** What `git merge` would commit, worked out without touching the index or the work tree. */
async function merge(context: Context<unknown>, request: MergeRequest): Promise<string> {
  const { repository } = context;
  const { branch, tip, tag } = request;
  const base = await repository.mergeBase(tip, tag.commit);
  if (base === tip) return tag.commit;
  if (base === tag.commit) return tip;
  if (!base && !request.allowUnrelated) {
    throw new GbpError(
      'unrelated-histories',
      `Cannot merge '${tag.name}' into '${branch}': they have no commit in common`,
      repository.isShallow() ? "The clone is shallow: run 'git fetch --unshallow'." : 'Pass --merge-mode=replace.',
    );
  }
  const flags = ['--write-tree', '-z', '--name-only', '--no-messages', '--allow-unrelated-histories'];
  const { stdout, stderr, exitCode } = await repository.git(['merge-tree', ...flags, tip, tag.commit], {
    check: false,
  });
  const [tree, ...conflicts] = splitNul(stdout);
  if (!tree) {
    throw new GbpError(
      'merge-failed',
      `Cannot merge '${tag.name}' into '${branch}': ${stderr.trim()}`,
      'Merging needs git 2.38 or later; --merge-mode=replace does not.',
    );
  }
  const merged = exitCode === 0 ? String(tree) : await settle(context, request);
  if (!merged) throw new MergeConflict(request, conflicts);
  const subject = `Merge tag '${tag.name}'${branch === 'master' ? '' : ` into ${branch}`}\n`;
  const message = request.message ?? (tag.message ? `${subject}\n${tag.message}\n` : subject);
  const commit = { tree: merged, parents: [tip, tag.commit], message };
  const signs = await repository.git(['config', '--type=bool', '--default=false', 'commit.gpgSign']);
  return signs.text === 'true' ? writeSigned(repository, commit) : repository.writeCommit(commit);
}

/** Whether the upstream source takes the place of the old one, instead of being merged with it. */
export async function isReplaced(
  repository: Repository,
  { mode, tip }: Pick<MergeRequest, 'mode' | 'tip'>,
): Promise<boolean> {
  const format = mode === 'auto' && (await repository.readFile(tip, 'debian/source/format'));
  return format ? parseSourceFormat(format).type === 'quilt' : mode === 'replace';
}

/** Writes the commit that brings an upstream version onto the Debian branch. No ref moves. */
export async function mergeUpstream(context: Context<unknown>, request: MergeRequest): Promise<string> {
  const { repository, log } = context;
  if (await isReplaced(repository, request)) {
    log.info(`Replacing the upstream source on '${request.branch}'`);
    return replace(repository, request);
  }
  log.info(`Merging into '${request.branch}'`);
  return merge(context, request);
}
