import { toText, type Bytes } from '../bytes.ts';
import type { FileState, PatchedTree } from '../queue/patched-tree.ts';
import { applyHunks } from './hunks.ts';
import { preferredPath, requireSafePath } from './paths.ts';
import { PatchProblem, type FileDiff } from './types.ts';

export interface Applied {
  /** The new state of each path that the patch touches; nothing for a removed file. */
  readonly changes: ReadonlyMap<Bytes, FileState | undefined>;
  /** Where dpkg-source would not do what the patch means. */
  readonly warnings: readonly string[];
}

function modeAfter(diff: FileDiff, source: FileState | undefined, shown: string): string {
  const special = [diff.mode, source?.mode].find((mode) => mode === '120000' || mode === '160000');
  if (special === '160000') throw new PatchProblem(diff.line, `${shown} is a submodule`);
  if (special && source && diff.mode !== source.mode && !(diff.move && diff.hunks.length === 0)) {
    throw new PatchProblem(diff.line, `${shown} is a symbolic link in only one of the tree and the patch`);
  }
  if (special) return special;
  return parseInt(diff.mode ?? source?.mode ?? '0', 8) & 0o100 ? '100755' : '100644';
}

/** Applies the diffs of one patch as dpkg-source has `patch` do it: without fuzz, and removing files left empty. */
class Application implements Applied {
  readonly changes = new Map<Bytes, FileState | undefined>();
  readonly warnings: string[] = [];
  /** Git's renames and copies start from the tree before the patch, so two files can swap names. */
  private readonly originals = new Map<Bytes, FileState | undefined>();
  private readonly moveTargets = new Set<Bytes>();

  constructor(private readonly tree: PatchedTree) {}

  async apply(diff: FileDiff): Promise<void> {
    const [from, to] = await this.pathsOf(diff);
    const shown = toText(from);
    const original = diff.move === 'copy' || (diff.move && this.moveTargets.has(from));
    const source = (original ? this.originals.get(from) : undefined) ?? (await this.tree.file(from));
    const startsEmpty = diff.oldPath === undefined || diff.hunks[0]?.lines.every(({ kind }) => kind === '+');
    if (!source && (diff.move || !startsEmpty)) throw new PatchProblem(diff.line, `there is no file ${shown}`);
    if (source?.content && diff.oldPath === undefined) {
      throw new PatchProblem(diff.line, `it creates ${shown}, which exists already`);
    }
    const mode = modeAfter(diff, source, shown);
    const content = await this.contentAfter(diff, source?.content ?? '', from);
    if (content && diff.newPath === undefined) {
      throw new PatchProblem(diff.line, `it removes ${shown}, which has other content than it expects`);
    }
    if (diff.move === 'rename' && !this.moveTargets.has(from)) await this.set(from, undefined);
    if (diff.move) this.moveTargets.add(to);
    await this.set(to, content ? { mode, content } : undefined);
  }

  private async pathsOf(diff: FileDiff): Promise<[Bytes, Bytes]> {
    const { oldPath, newPath, line } = diff;
    const named = [...new Set([oldPath, newPath])].filter((path) => path !== undefined);
    for (const path of named) requireSafePath(path, line);
    if (diff.move && oldPath && newPath) return [oldPath, newPath];
    const present = named.length > 1 ? await Promise.all(named.map((path) => this.tree.file(path))) : [];
    const path = preferredPath(named.filter((_, index) => present[index])) ?? preferredPath(named);
    if (path === undefined) throw new PatchProblem(line, 'the diff names no file');
    return [path, path];
  }

  private async contentAfter(diff: FileDiff, before: Bytes, path: Bytes): Promise<Bytes> {
    if (diff.binary === 'omitted') {
      this.warnings.push(`it lacks the data for the binary file ${toText(path)}`);
      return before;
    }
    if (diff.binary) {
      this.warnings.push(`dpkg-source cannot apply git's binary diff for ${toText(path)}`);
      return (await import('./binary.ts')).applyBinary(before, diff, diff.binary, this.tree.limit);
    }
    const { content, loosely } = applyHunks(before, diff, path);
    if (loosely) this.warnings.push(`white space at line ends differs in ${toText(path)}, which dpkg-source refuses`);
    return content;
  }

  private async set(path: Bytes, state: FileState | undefined): Promise<void> {
    if (!this.originals.has(path)) this.originals.set(path, await this.tree.file(path));
    this.changes.set(path, state);
    this.tree.set(path, state);
  }

  async checkNewFiles(line: number): Promise<void> {
    for (const [path, state] of this.changes) {
      const obstacle = state && !this.originals.get(path) && (await this.tree.obstacleTo(path));
      if (obstacle) throw new PatchProblem(line, `${toText(obstacle)} is in the way of the new file ${toText(path)}`);
    }
  }
}

/** Changes `tree`, or throws a `PatchProblem`. */
export async function applyDiffs(tree: PatchedTree, diffs: readonly FileDiff[]): Promise<Applied> {
  const application = new Application(tree);
  for (const diff of diffs) await application.apply(diff);
  await application.checkNewFiles(diffs[0]?.line ?? 1);
  return application;
}
