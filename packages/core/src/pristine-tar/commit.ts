import type { RefUpdate } from '../effects/types.ts';
import { GbpError } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import type { Repository, TreeEntry } from '../repository/types.ts';
import { findPristineBranch, localBranch } from './branch.ts';
import { matchesStoredTarball } from './restore.ts';
import type { PendingDelta } from './start.ts';
import { mainTree } from './trees.ts';

async function treeFor(
  repository: Repository,
  upstream: string,
  delta: PendingDelta,
  all: readonly PendingDelta[],
): Promise<string> {
  const object = delta.component && (await repository.readObject(`${upstream}:${delta.component}`));
  if (object && object.type === 'tree') return object.id;
  if (!delta.component)
    return mainTree(
      repository,
      upstream,
      all.flatMap(({ component }) => component || []),
    );
  throw new GbpError(
    'component-not-in-tree',
    `Upstream's tree has no directory '${delta.component}' for ${delta.name}`,
    'Check the names of the components, and that this version was imported with them.',
  );
}

/** The files that record one tarball. */
async function recordOf(context: Context<unknown>, delta: PendingDelta, tree: string): Promise<TreeEntry[]> {
  const { repository } = context;
  // Above the threshold git streams the file instead of holding it in memory.
  const store = ['-c', 'core.bigFileThreshold=16m', 'hash-object', '-w', '--no-filters', '--'];
  const blobs = Object.entries({
    delta: delta.finish(context, tree).then(async (path) => (await repository.git([...store, path])).text),
    id: repository.writeBlob(`${tree}\n`),
    ...(delta.signature && { asc: repository.writeBlob(delta.signature) }),
  });
  return Promise.all(
    blobs.map(async ([suffix, id]) => ({ mode: '100644', id: await id, path: Buffer.from(`${delta.name}.${suffix}`) })),
  );
}

/** When another tarball takes a stored one's name, the old signature must go. */
async function staleSignature(context: Context<unknown>, delta: PendingDelta, commit?: string): Promise<TreeEntry[]> {
  const { name, path, signature } = delta;
  if (!commit || signature || !(await context.repository.resolve(`${commit}:${name}.asc`))) return [];
  const same = await matchesStoredTarball(context, { name, commit, hasSignature: true }, path).catch(() => false);
  return same ? [] : [{ mode: '0', id: '', path: Buffer.from(`${name}.asc`) }];
}

/**
 * Writes a commit for each tarball, and returns the update that would put them on the pristine-tar branch.
 * It returns nothing if the branch has them all already.
 * @param upstream A tree, commit or tag with the sources, and each component in its directory.
 */
export async function preparePristineCommit(
  context: Context<unknown>,
  upstream: string,
  deltas: readonly PendingDelta[],
): Promise<RefUpdate | undefined> {
  const { repository } = context;
  const [branch, whole] = await Promise.all([findPristineBranch(repository), repository.resolve(`${upstream}^{tree}`)]);
  if (!whole) throw new TypeError(`'${upstream}' is not a tree`);
  let tip = branch?.id;
  for (const delta of deltas.toSorted((left, right) => Number(!left.component) - Number(!right.component))) {
    const record = await recordOf(context, delta, await treeFor(repository, whole, delta, deltas));
    const tree = await repository.writeTree(tip, [...record, ...(await staleSignature(context, delta, tip))]);
    if (tip && tree === (await repository.resolve(`${tip}^{tree}`))) continue;
    const message = `pristine-tar data for ${delta.name}\n`;
    tip = await repository.writeCommit({ tree, parents: tip ? [tip] : [], message });
  }
  const from = branch?.name === localBranch ? branch.id : undefined;
  return tip === from ? undefined : { ref: localBranch, from, to: tip };
}
