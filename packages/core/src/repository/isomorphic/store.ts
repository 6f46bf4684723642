import * as fs from 'node:fs';
import * as git from 'isomorphic-git';
import { errorCode, GbpError } from '../../errors.ts';
import { readHead } from '../head.ts';
import type { GitObject, RepositoryLocation } from '../types.ts';

async function unlessMissing<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (errorCode(error) === 'NotFoundError' || errorCode(error) === 'ObjectTypeError') return undefined;
    throw error;
  }
}

/** Objects and revisions, through isomorphic-git. */
export class Store {
  readonly access: { readonly fs: typeof fs; readonly gitdir: string; readonly cache: object };

  constructor(private readonly location: RepositoryLocation) {
    this.access = { fs, gitdir: location.commonDir, cache: {} };
  }

  /** A full branch name, or a commit id. */
  head(): string {
    return readHead(this.location.gitDir);
  }

  async read(id: string): Promise<GitObject | undefined> {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the other readers decode text, and we need the bytes
    const found = await unlessMissing(git.readObject({ ...this.access, oid: id, format: 'content' }));
    return found && { id, type: found.type, content: Buffer.from(found.object as Uint8Array) };
  }

  /** Understands a name or id, followed by any of `~N`, `^N`, `^{type}` and a last `:path`. */
  async resolve(revision: string): Promise<string | undefined> {
    const [, name = '', suffixes = '', path] = /^([^~^:]*)([^:]*)(?::([^]*))?$/.exec(revision) ?? [];
    let id = await this.lookUp(name);
    for (const [suffix] of suffixes.matchAll(/\^\{\w*\}|[~^]\d*|[^]/g)) id &&= await this.follow(id, suffix);
    if (id === undefined || path === undefined) return id;
    id = await this.peel(id, 'tree');
    for (const part of path.split('/').filter(Boolean)) {
      const tree = id === undefined ? undefined : await unlessMissing(git.readTree({ ...this.access, oid: id }));
      id = tree?.tree.find((entry) => entry.path === part)?.oid;
    }
    return id;
  }

  async require(revision: string): Promise<string> {
    const id = await this.resolve(revision);
    if (id) return id;
    throw new GbpError(
      'unknown-revision',
      `Cannot find the revision '${revision}'`,
      'Name a branch, a tag or a commit.',
    );
  }

  private async lookUp(name: string): Promise<string | undefined> {
    if (!name) return undefined;
    const ref = name === 'HEAD' || name === '@' ? this.head() : name;
    const id =
      (await unlessMissing(git.resolveRef({ ...this.access, ref }))) ??
      (/^[\da-f]{4,}$/.test(ref) ? await unlessMissing(git.expandOid({ ...this.access, oid: ref })) : undefined);
    return id && (await this.read(id))?.id;
  }

  private async follow(start: string, suffix: string): Promise<string | undefined> {
    if (suffix.startsWith('^{')) return this.peel(start, suffix.slice(2, -1));
    if (!/^[~^]/.test(suffix)) return undefined;
    const count = Number(suffix.slice(1) || 1);
    const [generations, parent] = suffix.startsWith('~') ? [count, 0] : [Math.min(count, 1), count - 1];
    let id = await this.peel(start, 'commit');
    for (let step = 0; id !== undefined && step < generations; step++) {
      id = (await unlessMissing(git.readCommit({ ...this.access, oid: id })))?.commit.parent[parent];
    }
    return id;
  }

  private async peel(id: string, wanted: string): Promise<string | undefined> {
    const object = await this.read(id);
    if (!object) return undefined;
    if (wanted ? object.type === wanted : object.type !== 'tag') return id;
    const leadsOn = object.type === 'tag' || (object.type === 'commit' && wanted === 'tree');
    const next = leadsOn ? /^(?:object|tree) (\w+)/.exec(object.content.toString('latin1'))?.[1] : undefined;
    return next === undefined ? undefined : this.peel(next, wanted);
  }
}
