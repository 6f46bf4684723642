import { GbpError, type Commit } from '@gbp-ts/core';
import type { DchContext } from '../options.ts';

const remedy = "Deepen it with 'git fetch --unshallow --tags'. In CI, set the clone's depth to 0.";
const warned = new WeakSet<DchContext>();

/** Refuses a shallow clone that lacks something. A snapshot is thrown away after its build, so it gets a warning. */
export function reportShallow(context: DchContext, lacking: string): void {
  const message = `This clone is shallow, and lacks ${lacking}`;
  if (!context.options.snapshot) throw new GbpError('shallow-clone', message, remedy);
  if (!warned.has(context)) context.log.warn(`${message}. The snapshot lists and counts only what is here. ${remedy}`);
  warned.add(context);
}

/** Reports if the history is cut off at one of these commits: git shows it without the parents that it has. */
export async function requireWholeHistory(context: DchContext, commits: readonly Commit[]): Promise<void> {
  const { repository } = context;
  if (!repository.isShallow()) return;
  for (const { id } of commits.filter(({ parents }) => parents.length === 0)) {
    const object = await repository.readObject(id);
    if (/^tree \w+\nparent /.test(String(object?.content)))
      reportShallow(context, `the commits before ${id.slice(0, 7)}`);
  }
}
