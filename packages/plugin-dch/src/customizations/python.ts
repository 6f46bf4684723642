import { createInterface } from 'node:readline';
import { findProgram, splitNul, type Repository, type RunningProcess } from '@gbp-ts/core';
import type { DchEntryEvent } from '../events.ts';
import type { DchContext } from '../options.ts';
import { pythonArguments } from '../python/program.ts';
import { answerCall, pythonOptions, type Call } from './gbp-module.ts';
import { host } from './host.ts';

type Message = Call | { readonly entries: string[][] } | { readonly error: string };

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

/** Hands over the job and answers calls until the entries come. Nothing if the process ends first. */
async function converse({ stdin, stdout }: RunningProcess, job: object): Promise<string[][] | undefined> {
  const send = (value: unknown): void => void stdin.write(`${JSON.stringify(value)}\n`);
  try {
    send(job);
    for await (const line of createInterface({ input: stdout })) {
      const message = JSON.parse(line) as Message;
      if ('error' in message) throw new Error(message.error);
      if ('entries' in message) return message.entries;
      send(answerCall(message));
    }
    return undefined;
  } finally {
    stdin.end();
  }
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

  const python = context.start('python3', pythonArguments(host), {
    cwd: repository.root,
    stderr: 'inherit',
    check: false,
  });
  const job = { path, commits, options: pythonOptions(context.options) };
  const [formatted, { exitCode }] = await Promise.all([converse(python, job), python.done]);
  if (!formatted) throw new Error(`python3 ended early, with status ${exitCode}`);
  for (const [index, entry] of entries.entries()) entry.lines = formatted[index] ?? [];
}
