import { commandLine, exitFailure } from '../process/failure.ts';
import { splitNul, utf8OrLatin1 } from '../text/decode.ts';
import type { GitRunner } from './git.ts';
import { readHead } from './head.ts';
import { readLog } from './log.ts';
import { ObjectReader } from './object-reader.ts';
import type { Git, Ref, RepositoryLocation, RepositoryReader, StatusEntry, TreeEntry } from './types.ts';

export async function readCurrentBranch(location: RepositoryLocation, runner: Git): Promise<string | undefined> {
  let head = readHead(location.gitDir);
  // With the reftable format the file is only a placeholder.
  if (head.endsWith('/.invalid')) head = (await runner.git(['symbolic-ref', '-q', 'HEAD'], { check: false })).text;
  return /^refs\/heads\/(.+)/.exec(head)?.[1];
}

export function createGitReader(location: RepositoryLocation, runner: GitRunner): RepositoryReader {
  const objects = new ObjectReader(runner);
  async function textIfAny(args: string[]): Promise<string | undefined> {
    const result = await runner.git(args, { check: false });
    const isAnswer = result.exitCode <= 1 || /No (names found|tags can)|Not a valid/.test(result.stderr);
    if (!isAnswer) throw exitFailure(commandLine('git', args), result);
    return result.text || undefined;
  }

  return {
    resolve: async (revision) => (await objects.read(revision))?.id,
    readObject: (revision, checkSize) => objects.read(revision, checkSize),
    currentBranch: () => readCurrentBranch(location, runner),
    log: (query) => readLog(runner, query),
    mergeBase: (left, right) => textIfAny(['merge-base', '--end-of-options', left, right]),
    nearestTag: (revision, glob) =>
      textIfAny(['describe', '--tags', '--abbrev=0', `--match=${glob}`, '--end-of-options', revision]),

    async refs(...prefixes): Promise<Ref[]> {
      const { text } = await runner.git([
        'for-each-ref',
        '--format=%(refname) %(objectname) %(*objectname)',
        ...prefixes,
      ]);
      return (text ? text.split('\n') : []).map((line) => {
        const [name = '', id = '', target = ''] = line.split(' ');
        return { name, id, target: target || id };
      });
    },

    async listTree(revision): Promise<TreeEntry[]> {
      const { stdout } = await runner.git(['ls-tree', '-r', '-z', '--full-tree', '--end-of-options', revision]);
      return splitNul(stdout).map((record) => {
        const tab = record.indexOf(9);
        const [mode = '', , id = ''] = record.toString('latin1', 0, tab).split(' ');
        return { mode, id, path: record.subarray(tab + 1) };
      });
    },

    async status(): Promise<StatusEntry[]> {
      if (location.bare) return [];
      const { stdout } = await runner.git(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all']);
      return splitNul(stdout).map((record) => ({ code: record.toString('latin1', 0, 2), path: record.subarray(3) }));
    },

    async gitConfig(): Promise<Map<string, string>> {
      const { stdout } = await runner.git(['config', '--list', '-z', '--show-scope']);
      const records = splitNul(stdout).map(utf8OrLatin1);
      // The command scope holds our own neutral settings, which would hide the user's.
      const settings = records.filter(
        (record, index) => index % 2 === 1 && !(records[index - 1] === 'command' && isShielded(record)),
      );
      return new Map(
        settings.map((record) => {
          const [key = '', ...lines] = record.split('\n');
          return [key, lines.length > 0 ? lines.join('\n') : 'true'];
        }),
      );
    },
  };
}

function isShielded(setting: string): boolean {
  return /^(color|core|diff|i18n|log|tag)\./.test(setting);
}
