// Keeps `git gc` from taking what an undo or redo needs, by a ref to each such object that nothing else leads to.
import { moveRefs } from '../effects/git-changes.ts';
import type { Step } from '../effects/steps.ts';
import { emptyTree } from '../repository/open.ts';
import type { Repository } from '../repository/types.ts';

const prefix = 'refs/gbp/undo';

function neededBy(step: Step): (string | undefined)[] {
  if (step.kind === 'refs') return step.updates.map(({ from }) => from);
  if (step.kind === 'tree') return [step.from, step.to];
  if (step.kind === 'head') return step.from.startsWith('refs/') ? [] : [step.from];
  return step.kind === 'index' ? [...(step.loose ?? [])] : [];
}

async function unreachable(repository: Repository, ids: readonly string[]): Promise<Set<string>> {
  const lines = (list: readonly string[]): string => list.map((line) => `${line}\n`).join('');
  const { text } = await repository.git(['cat-file', '--batch-check=%(objecttype) %(objectname)'], {
    input: lines(ids),
  });
  const objects = [...text.matchAll(/^(commit|tag|tree|blob) (\w+)$/gm)].map(([, type, id = '']) => ({ type, id }));
  const others = (await repository.refs()).filter(
    ({ name }) => !name.startsWith(`${prefix}/`) && name !== 'refs/stash',
  );
  const tips = new Set(others.map(({ id }) => id));
  const commits = objects.filter(({ type }) => type === 'commit').map(({ id }) => id);
  const input = lines([...commits, ...[...tips].map((id) => `^${id}`)]);
  const walked = commits.length > 0 ? (await repository.git(['rev-list', '--parents', '--stdin'], { input })).text : '';
  // One that is the parent of another needs no ref of its own.
  const parents = new Set(walked.match(/(?<= )\w+/g));
  const lost = new Set(walked.match(/^\w+/gm)?.filter((id) => !parents.has(id)));
  const needed = objects.filter(({ type, id }) => (type === 'commit' ? lost.has(id) : !tips.has(id)));
  return new Set(needed.map(({ id }) => id).filter((id) => id !== emptyTree(repository)));
}

export async function holdObjects(repository: Repository, steps: readonly Step[]): Promise<void> {
  const ids = [...new Set(steps.flatMap(neededBy))].filter((id) => id !== undefined);
  const [wanted, held] = await Promise.all([unreachable(repository, ids), repository.refs(prefix)]);
  const released = held
    .filter(({ id }) => !wanted.delete(id))
    .map(({ name, id }) => ({ ref: name, from: id, to: undefined }));
  const added = [...wanted].map((id) => ({ ref: `${prefix}/${id}`, from: undefined, to: id }));
  await moveRefs(repository, [...released, ...added], 'keep for undo');
}
