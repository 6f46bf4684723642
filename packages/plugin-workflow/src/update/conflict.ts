import { GbpError, listSome, type TreeChange, type TreeEntry } from '@gbp-ts/core';
import type { CarryStop } from '@gbp-ts/plugin-pq/api';
import { changelogPath } from './changelog.ts';
import type { UpdateContext } from './options.ts';
import { saveUpdate, workBranch, type Update } from './record.ts';

type Stop = NonNullable<Update['stop']>;

const workRef = (update: Update): string => `refs/heads/${workBranch(update.package)}`;
const isPackaging = ({ path }: TreeChange): boolean => String(path).startsWith('debian/');
const entryOf = ({ path, after }: TreeChange): TreeEntry => after ?? { path, mode: '0', id: '' };

async function commitIfChanged(
  { repository, effects }: UpdateContext,
  paths: string[],
  message: string,
): Promise<void> {
  const changed = new Set((await repository.status()).map(({ path }) => String(path)));
  const pending = paths.filter((path) => changed.has(path));
  if (pending.length > 0) await effects.commit({ paths: pending, message });
}

/** Checks the work branch out, with the earlier patches committed and this one's markers in the work tree. */
export async function showConflict(
  context: UpdateContext,
  update: Update,
  patch: string,
  stop: CarryStop,
): Promise<void> {
  const { repository, effects } = context;
  // What a hook began must not end up in the patch.
  await commitIfChanged(context, [changelogPath], 'Open the changelog entry\n\nGbp-Dch: Ignore\n');
  const [head = '', earlier] = await Promise.all(['HEAD', workRef(update)].map((name) => repository.resolve(name)));
  const message = `The new sources, with the patches before ${patch}\n`;
  const base = await repository.writeCommit({ tree: stop.before, parents: [earlier ?? head], message });
  await effects.updateRefs([{ ref: workRef(update), from: earlier, to: base }], `update: conflict in ${patch}`);
  await effects.setHead(workBranch(update.package));
  await effects.updateWorkTree(head, stop.marked);
  await effects.stage(stop.stages);
  const own = (await repository.diffTrees(base, stop.marked)).filter(isPackaging).map(({ path }) => String(path));
  // Only now is there a conflict to continue from. After a kill before this, the next run shows it anew.
  update.stop = { patch, base, own, marked: stop.marked };
  update.tip = head;
  await saveUpdate(context, update);
}

/** The index as a tree, once it holds all of the user's resolution. */
export async function resolvedTree({ repository }: UpdateContext): Promise<string> {
  const open = (await repository.status()).filter(({ code }) => !/^([^U] |\?\?)$/.test(code)).map(({ path }) => path);
  if (open.length === 0) return (await repository.git(['write-tree'])).text;
  throw new GbpError(
    'update-unresolved',
    `These files are still in conflict, or have edits that are not staged: ${listSome(open)}`,
    "Resolve them and 'git add' or 'git rm' them, then run 'gbp update --continue' again.",
  );
}

/** The sources without the patch, and with what is staged below `debian/`: a skip gives up nothing else. */
export async function skippedTree({ repository }: UpdateContext, { base, patch, own }: Stop): Promise<string> {
  const args = ['diff-index', '--cached', '-z', '--no-renames', '--diff-filter=u', base, '--', 'debian'];
  const listing = (await repository.git(args)).stdout.toString('latin1');
  const entries = [...listing.matchAll(/:\d+ (\d+) \w+ (\w+) \w\0([^\0]+)\0/gy)]
    .map(([, mode = '', id = '', path = '']) => ({ mode: String(Number(mode)), id, path: Buffer.from(path, 'latin1') }))
    .filter(({ path }) => !own.includes(String(path)))
    // A patch that was mended in its file would apply, and stay.
    .filter(({ path, mode }) => mode === '0' || String(path) !== `debian/patches/${patch}`);
  return repository.writeTree(base, entries);
}

/** Stages the files in conflict as they were shown, so that leaving them rescues only what the user wrote. */
export async function disownMarkers({ repository, effects }: UpdateContext, { base, marked }: Stop): Promise<void> {
  // Nothing keeps that tree from git's pruning.
  if (!marked || !(await repository.readObject(marked))) return;
  const open = (await repository.status()).filter(({ code }) => /U|AA/.test(code)).map(({ path }) => String(path));
  const shown = (await repository.diffTrees(base, marked)).filter(({ path }) => open.includes(String(path)));
  await effects.stage(shown.map(entryOf));
}

/** Whether a reset or a stash took the conflict away. Git remembers one that was resolved, even to no change. */
export async function isConflictWiped({ repository }: UpdateContext, { base }: Stop, tree: string): Promise<boolean> {
  if ((await repository.resolve(`${base}^{tree}`)) !== tree) return false;
  return (await repository.git(['ls-files', '--resolve-undo'])).text === '';
}

async function requireNoMarkers({ repository }: UpdateContext, { patch }: Stop, changes: TreeChange[]): Promise<void> {
  const blobs = await Promise.all(changes.map(async ({ after }) => after && repository.readObject(after.id)));
  const marked = changes.filter((_, index) => blobs[index]?.content.includes(`>>>>>>> ${patch}`));
  if (marked.length === 0) return;
  throw new GbpError(
    'update-unresolved',
    `There are still conflict markers in ${listSome(marked.map(({ path }) => path))}`,
    "Take them out and 'git add' the files, then run 'gbp update --continue' again.",
  );
}

/** Commits the tree as the patch's new content, apart from edits to the packaging. */
export async function noteResolution(context: UpdateContext, update: Update, stop: Stop, tree: string): Promise<void> {
  const { repository, effects } = context;
  const changes = await repository.diffTrees(stop.base, tree);
  await requireNoMarkers(context, stop, changes);
  const edits = changes.filter((change) => isPackaging(change) && !stop.own.includes(String(change.path)));
  if (edits.length > 0) {
    const edited = await repository.writeTree(stop.base, edits.map(entryOf));
    update.edits = await repository.writeCommit({
      tree: edited,
      parents: [stop.base],
      message: 'Edit the packaging\n',
    });
  }
  const parents = [update.edits ?? stop.base];
  const commit = await repository.writeCommit({ tree, parents, message: `${stop.patch}\n` });
  update.resolutions = { ...update.resolutions, [stop.patch]: commit };
  update.stop = undefined;
  await saveUpdate(context, update);
  const from = await repository.resolve(workRef(update));
  await effects.updateRefs([{ ref: workRef(update), from, to: commit }], `update: resolve ${stop.patch}`);
}

/**
 * Goes back to the Debian branch, and commits there what the user did to the packaging meanwhile.
 * @param tree What the index and work tree hold. Without it, what they hold is put aside.
 */
export async function leaveWorkBranch(context: UpdateContext, update: Update, tree: string | undefined): Promise<void> {
  const { repository, effects } = context;
  const { branch } = update.package;
  if ((await repository.currentBranch()) !== branch) {
    const tip = `refs/heads/${branch}`;
    await (tree ? effects.updateWorkTree(tree, tip) : effects.resetWorkTree(tip));
    await effects.setHead(branch);
  }
  if (!update.edits) return;
  const edits = await repository.diffTrees(`${update.edits}^`, update.edits);
  await effects.updateWorkTree('HEAD', await repository.writeTree('HEAD', edits.map(entryOf)));
  await commitIfChanged(
    context,
    edits.map(({ path }) => String(path)),
    'Adapt the packaging to the new version\n',
  );
  update.edits = undefined;
  await saveUpdate(context, update);
}

export async function deleteWorkBranch({ repository, effects }: UpdateContext, update: Update): Promise<void> {
  const from = await repository.resolve(workRef(update));
  if (from) await effects.updateRefs([{ ref: workRef(update), from, to: undefined }], 'update: done');
}
