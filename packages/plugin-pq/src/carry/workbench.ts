import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context, GitOptions, ProcessResult, Repository } from '@gbp-ts/core';
import { toBuffer, toBytes, type Bytes } from '../bytes.ts';
import type { Changes } from '../queue/patched-tree.ts';
import { fileCommands } from '../queue/write.ts';

export interface TrialCommit {
  /** The place of an earlier one in the same list. */
  readonly parent?: number;
  /** Without it, the changes go on top of the parent's. */
  readonly tree?: string;
  readonly changes: Changes;
}

const disposable = ['core.fsync=none', 'core.compression=0', 'fastimport.unpackLimit=0'].flatMap((key) => ['-c', key]);

/**
 * A git that reads the repository's objects and writes to a temporary directory, so that trials leave nothing.
 * That is its work tree too: upstream's `.gitattributes` may name merge drivers that guess, such as `union`.
 */
export class Workbench {
  private readonly repository: Repository;
  private directory: string | undefined;

  constructor(private readonly context: Pick<Context, 'repository' | 'effects'>) {
    this.repository = context.repository;
  }

  git(args: readonly string[], options: GitOptions = {}): Promise<ProcessResult> {
    const directory = (this.directory ??= this.create());
    const places = { GIT_DIR: this.repository.gitDir, GIT_OBJECT_DIRECTORY: directory, GIT_WORK_TREE: directory };
    const env = { ...options.env, ...places };
    return this.repository.git(['-C', directory, ...disposable, ...args], { ...options, env });
  }

  /** Returns their ids. */
  async commit(commits: readonly TrialCommit[]): Promise<string[]> {
    const ref = 'refs/gbp/unused';
    const stream = commits.flatMap(({ parent, tree, changes }, index) => [
      `reset ${ref}\ncommit ${ref}\nmark :${index + 1}\ncommitter gbp <> ${index} +0000\ndata 0\n`,
      parent === undefined ? '' : `from :${parent + 1}\n`,
      tree === undefined ? '' : `M 040000 ${tree} ""\n`,
      ...fileCommands({ changes }),
      `\nget-mark :${index + 1}\n`,
    ]);
    const input = Buffer.concat([...stream, `reset ${ref}\n`].map(toBuffer));
    return (await this.git(['fast-import', '--quiet'], { input })).text.split('\n');
  }

  /** The content of blobs, by id. */
  async read(ids: readonly string[]): Promise<Map<string, Bytes>> {
    const blobs = new Map<string, Bytes>();
    if (ids.length === 0) return blobs;
    const { stdout } = await this.git(['cat-file', '--batch'], { input: `${[...new Set(ids)].join('\n')}\n` });
    for (let at = 0, end; (end = stdout.indexOf(10, at)) >= 0;) {
      const [id = '', , size] = stdout.toString('latin1', at, end).split(' ');
      at = end + 1 + (size === undefined ? 0 : Number(size) + 1);
      // A submodule's commit is missing, and its id stands for it.
      blobs.set(id, size === undefined ? id : toBytes(stdout.subarray(end + 1, at - 1)));
    }
    return blobs;
  }

  private create(): string {
    const directory = this.context.effects.temporaryDirectory();
    mkdirSync(join(directory, 'info'));
    writeFileSync(join(directory, 'info/alternates'), `${this.repository.objectDirectory}\n`);
    return directory;
  }
}
