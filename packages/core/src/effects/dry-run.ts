import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { commandLine } from '../process/failure.ts';
import { toResult } from '../process/start.ts';
import type { ProcessResult } from '../process/types.ts';
import { requireValidRef } from '../repository/checks.ts';
import type { EffectSettings } from './real.ts';
import type { Effects, RefUpdate } from './types.ts';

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
  const { cwd, log, scratch, repository } = settings;
  const shown = (path: string): string => relative(cwd, resolve(cwd, path)) || '.';
  const would = (description: string, applies = true): Promise<undefined> => {
    if (applies) log.info(`Would ${description}`);
    return Promise.resolve(undefined);
  };
  const wouldRun = async (command: string): Promise<ProcessResult> => {
    await would(`run: ${command}`);
    return toResult({ exitCode: 0, stderr: '' }, Buffer.alloc(0));
  };

  return {
    dryRun: true,
    transaction: (work) => work(),
    withLock: (_directory, work) => work(),
    temporaryDirectory: () => scratch.directory(),
    perform: (description) => would(description),
    run: (program, args) => wouldRun(commandLine(program, args)),
    shell: (command) => wouldRun(command),
    setHead: (branch) => would(`switch to branch '${branch}'`),
    commit: ({ paths, message }) => would(`commit ${paths.join(', ')}: ${message.split('\n', 1).join('')}`),
    integrate: ({ command, flags = [], revision }) =>
      wouldRun(commandLine('git', [command, ...flags, revision])).then(() => 'done'),
    move: (_source, path) => would(`create ${shown(path)}`),
    symlink: (target, path) => would(`link ${shown(path)} to ${target}`),
    remove: (path) => would(`remove ${shown(path)}`, lstatIfPresent(resolve(cwd, path)) !== undefined),
    makeDirectory: (path) => would(`make the directory ${shown(path)}`, !existsSync(resolve(cwd, path))),

    async updateRefs(updates): Promise<void> {
      for (const update of updates) {
        requireValidRef(update.ref);
        await would(describeUpdate(update));
      }
    },

    async updateWorkTree(from, to): Promise<void> {
      for (const { path, before, after } of await repository().diffTrees(from, to)) {
        await would(`${before ? (after ? 'change' : 'remove') : 'add'} ${String(path)}`);
      }
    },

    async writeFile(path, content): Promise<void> {
      await would(`write ${shown(path)}`);
      const old = readIfPresent(resolve(cwd, path)) ?? Buffer.alloc(0);
      const fresh = Buffer.from(content);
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
}
