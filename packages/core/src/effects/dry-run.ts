import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { commandLine } from '../process/failure.ts';
import { toResult } from '../process/start.ts';
import type { ProcessResult } from '../process/types.ts';
import { listSome } from '../text/format.ts';
import { fromRoot, nothingToCommit, pathspecs, requireKnown } from './commit.ts';
import { isWithin, realPlace } from './confine.ts';
import { isObjectId, requireMovable } from './git-changes.ts';
import { placeOf, type EffectSettings } from './settings.ts';
import type { CommitRequest, Effects, RefUpdate } from './types.ts';

function describeUpdate({ ref, from, to }: RefUpdate): string {
  if (!to) return `delete ${ref}`;
  return from ? `move ${ref} from ${from.slice(0, 7)} to ${to.slice(0, 7)}` : `create ${ref} at ${to.slice(0, 7)}`;
}

const contextLines = 3;

/** Cuts off the equal end but for its context. A diff takes quadratic time for many lines added above a long file. */
function withoutCommonTail(old: string, fresh: string): [string, string] {
  let equal = 0;
  while (equal < old.length && old.at(-1 - equal) === fresh.at(-1 - equal)) equal++;
  const kept =
    old
      .slice(old.length - equal)
      .split('\n', 2 * contextLines + 1)
      .join('\n').length + 1;
  const cut = Math.max(equal - kept, 0);
  return [old.slice(0, old.length - cut), fresh.slice(0, fresh.length - cut)];
}

/** Effects that only say what they would do. */
export function createDryRunEffects(settings: EffectSettings, showDiffs: boolean): Effects {
  const { cwd, log, run, scratch, recorder, repository } = settings;
  const { rehearsed } = recorder;
  const shown = (path: string): string => relative(cwd, resolve(cwd, path)) || '.';
  const would = (description: string, applies = true): Promise<undefined> => {
    if (applies) log.info(`Would ${description}`);
    return Promise.resolve(undefined);
  };
  /** For a step that may change any file. */
  const wouldDo = (description: string): Promise<undefined> => (rehearsed.add('/'), would(description));
  const wouldRun = async (command: string): Promise<ProcessResult> => {
    await wouldDo(`run: ${command}`);
    return toResult({ exitCode: 0, stderr: '' }, Buffer.alloc(0));
  };
  const wouldChange = async (path: string, description: string, applies = true): Promise<void> => {
    const place = placeOf(settings, path);
    if (applies) rehearsed.add(place);
    await would(description, applies);
  };

  /** Fails as the real commit would, as far as no step that was only described bears on it. */
  async function wouldCommit(request: CommitRequest): Promise<void> {
    const { root } = repository();
    const { paths, except, message } = fromRoot(repository(), request);
    const isUntouched = (path: string): boolean =>
      ![...rehearsed].some((place) => isWithin(place, join(root, path)) || isWithin(join(root, path), place));
    await requireKnown(repository(), paths.filter(isUntouched));
    const status = ['status', '--porcelain', '--untracked-files=all', '--ignored', ...pathspecs(paths, except)];
    if (paths.every(isUntouched) && !(await repository().git(status)).text) throw nothingToCommit(paths);
    await would(`commit ${paths.join(', ')}: ${message.split('\n', 1).join('')}`);
  }

  const effects: Effects = {
    dryRun: true,
    operation: recorder.operation,
    joinOperation: () => undefined,
    async revertOperation(operation): Promise<void> {
      const context = { repository: repository(), effects, log, run };
      await (await import('../operations/undo.ts')).reverse(context, { direction: 'undo', force: true, operation });
    },
    resumeInterrupted: async (ref) =>
      (await import('../operations/resume.ts')).resumeInterrupted(
        { repository: repository(), effects, log, run },
        recorder,
        ref,
      ),
    transaction: (work) => work(),
    withLock: (_directory, work) => work(),
    temporaryDirectory: () => scratch.directory(),
    perform: wouldDo,
    run: (program, args) => wouldRun(commandLine(program, args)),
    shell: (command) => wouldRun(command),
    setHead: (branch) =>
      would(isObjectId(branch) ? `detach HEAD at ${branch.slice(0, 7)}` : `switch to branch '${branch}'`),
    resetWorkTree: (to) => wouldDo(`reset the index and work tree to ${to}`),
    stage: (entries) => would(`stage ${listSome([...new Set(entries.map(({ path }) => String(path)))])}`),
    setConfig: (key, value) =>
      would(String(value ?? '') ? `set git's ${key} to ${String(value)}` : `unset git's ${key}`),
    commit: wouldCommit,
    integrate: ({ command, flags = [], revision }) =>
      wouldRun(commandLine('git', [command, ...flags, revision])).then(() => 'done'),
    async move(source, path): Promise<void> {
      rehearsed.add(placeOf(settings, source));
      await wouldChange(path, `create ${shown(path)}`);
    },
    symlink: (target, path) => wouldChange(path, `link ${shown(path)} to ${target}`),
    remove: (path) => wouldChange(path, `remove ${shown(path)}`, lstatIfPresent(resolve(cwd, path)) !== undefined),
    makeDirectory: (path) => wouldChange(path, `make the directory ${shown(path)}`, !existsSync(resolve(cwd, path))),

    async updateRefs(updates): Promise<void> {
      requireMovable(repository(), updates);
      for (const update of updates) await would(describeUpdate(update));
    },

    async updateWorkTree(from, to): Promise<void> {
      for (const { path, before, after } of await repository().diffTrees(from, to)) {
        await wouldDo(`${before ? (after ? 'change' : 'remove') : 'add'} ${String(path)}`);
      }
    },

    async writeFile(path, content, options): Promise<void> {
      const place = placeOf(settings, path, true);
      await would(`write ${shown(path)}`);
      const [found, fresh] = [readIfPresent(place), Buffer.from(content)];
      if (!found?.equals(fresh) || options?.mode !== undefined) rehearsed.add(place).add(realPlace(place, true));
      const old = found ?? Buffer.alloc(0);
      if (!showDiffs || old.includes(0) || fresh.includes(0)) return;
      // Latin-1 maps bytes to characters one to one, so the diff holds the files' own bytes.
      const name = Buffer.from(shown(path)).toString('latin1');
      const texts = withoutCommonTail(old.toString('latin1'), fresh.toString('latin1'));
      const patch = createTwoFilesPatch(`a/${name}`, `b/${name}`, ...texts, undefined, undefined, {
        context: contextLines,
      });
      log.print(Buffer.from(patch.replace(/^=+\n/, ''), 'latin1'));
    },
  };
  return effects;
}
