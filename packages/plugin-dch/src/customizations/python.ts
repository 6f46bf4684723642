import { createInterface } from 'node:readline';
import { findProgram, splitNul, type Repository } from '@gbp-ts/core';
import type { DchEntryEvent } from '../events.ts';
import type { DchContext } from '../options.ts';
import { pythonArguments } from '../python/program.ts';
import { answerCall, pythonOptions, type Call } from './gbp-module.ts';
import { host } from './host.ts';

type Message = Call | { readonly entries: (string[] | null)[] } | { readonly error: string };

/** For each commit, pairs of a status letter and a path, whose bytes travel as Latin-1. */
async function changedFiles(repository: Repository, ids: readonly string[]): Promise<Map<string, string[][]>> {
  const args = ['diff-tree', '--stdin', '-r', '-z', '--root', '--always', '--no-renames', '--name-status'];
  const { stdout } = await repository.git(args, { input: ids.map((id) => `${id}\n`).join('') });
  const records = splitNul(stdout).map((record) => record.toString('latin1'));
  const files = new Map<string, string[][]>();
  for (let index = 0, current: string[][] = []; index < records.length; index++) {
    const record = records[index] ?? '';
    if (record.length > 1) files.set(record, (current = []));
    else current.push([record, records[++index] ?? '']);
  }
  return files;
}

/** Runs gbp's kind of customization file, in one process for all commits. */
export async function customizeInPython(
  context: DchContext,
  path: string,
  entries: readonly DchEntryEvent[],
): Promise<void> {
  const { repository, env } = context;
  const ids = entries.map(({ commit }) => commit.id);
  const files = findProgram('git', env) ? await changedFiles(repository, ids) : undefined;
  const commits = entries.map(({ commit }) => ({ ...commit, files: files?.get(commit.id) ?? [] }));

  const python = context.start('python3', pythonArguments(host), { cwd: repository.root, stderr: 'inherit' });
  const send = (value: unknown): void => void python.stdin.write(`${JSON.stringify(value)}\n`);
  try {
    send({ path, commits, options: pythonOptions(context.options) });
    for await (const line of createInterface({ input: python.stdout })) {
      const message = JSON.parse(line) as Message;
      if ('error' in message) throw new Error(message.error);
      if ('call' in message) send(answerCall(message));
      else for (const [index, entry] of entries.entries()) entry.lines = message.entries[index] ?? [];
    }
  } finally {
    python.stdin.end();
  }
  await python.done;
}
