import { join, posix } from 'node:path';
import { GbpError } from '../../errors.ts';
import { readIfPresent } from '../../files.ts';
import { utf8OrLatin1 } from '../../text/decode.ts';
import type { Commit, Identity, LogQuery, Ref, RepositoryLocation } from '../types.ts';
import type { Store } from './store.ts';

function parseCommit(id: string, content: Buffer): Commit {
  const text = utf8OrLatin1(content);
  const end = text.includes('\n\n') ? text.indexOf('\n\n') : text.length;
  const values = (key: string): string[] =>
    text
      .slice(0, end)
      .split('\n')
      .flatMap((line) => (line.startsWith(`${key} `) ? [line.slice(key.length + 1)] : []));
  const identity = (key: string): Identity => {
    const [, name = '', email = '', date = ''] = /^([^<]*)<([^>]*)> (.*)$/.exec(values(key).join('')) ?? [];
    return { name: name.trimEnd(), email, date };
  };
  const [author, committer] = [identity('author'), identity('committer')];
  return {
    id,
    tree: values('tree').join(''),
    parents: values('parent'),
    author,
    committer,
    message: text.slice(end + 2),
  };
}

const timeOf = (commit: Commit): number => parseInt(commit.committer.date);

/** Walks commits in the order of `git log`. */
export class History {
  private readonly commits = new Map<string, Commit>();
  private readonly shallow: ReadonlySet<string>;

  constructor(
    private readonly store: Store,
    location: RepositoryLocation,
  ) {
    this.shallow = new Set(readIfPresent(join(location.commonDir, 'shallow'))?.toString().split('\n'));
  }

  async log(query: LogQuery): Promise<Commit[]> {
    if (query.gitArguments?.length) {
      const message = `Only git understands '${query.gitArguments.join(' ')}', and it is not on PATH`;
      throw new GbpError('needs-git', message, 'Install it: apt-get install git');
    }
    const excluded = await this.ancestry(query.exclude ?? []);
    const found: Commit[] = [];
    const hidden = new Set<string>();
    const parentsOf = async (commit: Commit): Promise<readonly string[]> => {
      const parents = query.firstParent ? commit.parents.slice(0, 1) : commit.parents;
      if (!query.paths?.length) return parents;
      // As git simplifies history: a commit that equals a parent in these paths is hidden, and only that parent is followed.
      const own = await this.contentAt(commit.id, query.paths);
      for (const parent of parents) {
        if ((await this.contentAt(parent, query.paths)) !== own) continue;
        hidden.add(commit.id);
        return [parent];
      }
      if (parents.length === 0 && !own.trim()) hidden.add(commit.id);
      return parents;
    };
    for await (const commit of this.walk(query.include, excluded, parentsOf)) {
      if (found.length === query.limit) break;
      if (!hidden.has(commit.id) && !(query.noMerges && commit.parents.length > 1)) found.push(commit);
    }
    return found;
  }

  async mergeBase(left: string, right: string): Promise<string | undefined> {
    if (!(await this.store.resolve(left)) || !(await this.store.resolve(right))) return undefined;
    const [ours, theirs] = [await this.ancestry([left]), await this.ancestry([right])];
    const common = [...ours].filter((id) => theirs.has(id));
    const superseded = new Set(common.flatMap((id) => this.commits.get(id)?.parents ?? []));
    return common.find((id) => !superseded.has(id));
  }

  async nearestTag(revision: string, glob: string, tags: readonly Ref[]): Promise<string | undefined> {
    if (!(await this.store.resolve(revision))) return undefined;
    const pattern = new RegExp(`^refs/tags/${glob.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`);
    // Of two tags on one commit, git prefers the annotated one.
    const matching = tags
      .filter(({ name }) => pattern.test(name))
      .sort((a, b) => Number(a.id === a.target) - Number(b.id === b.target));
    const reachable = [...(await this.ancestry([revision]))];
    const candidates = reachable.flatMap((id) => matching.find(({ target }) => target === id) ?? []).slice(0, 10);
    let best: { name: string; covered: number } | undefined;
    for (const { name, target } of candidates) {
      const covered = (await this.ancestry([target])).size;
      if (!best || covered > best.covered) best = { name, covered };
    }
    return best?.name.slice('refs/tags/'.length);
  }

  private async contentAt(commit: string, paths: readonly string[]): Promise<string> {
    const normalised = paths.map((path) => posix.normalize(path).replace(/^\.\/?$/, ''));
    return (await Promise.all(normalised.map((path) => this.store.resolve(`${commit}:${path}`)))).join(' ');
  }

  private async ancestry(revisions: readonly string[]): Promise<Set<string>> {
    const ids = new Set<string>();
    for await (const { id } of this.walk(revisions, new Set(), ({ parents }) => parents)) ids.add(id);
    return ids;
  }

  private async *walk(
    revisions: readonly string[],
    excluded: ReadonlySet<string>,
    parentsOf: (commit: Commit) => Promise<readonly string[]> | readonly string[],
  ): AsyncGenerator<Commit> {
    const seen = new Set(excluded);
    const queue: Commit[] = [];
    const enqueue = async (id: string): Promise<void> => {
      if (seen.has(id)) return;
      seen.add(id);
      const commit = await this.commit(id);
      queue.splice(queue.findLastIndex((other) => timeOf(other) >= timeOf(commit)) + 1, 0, commit);
    };
    for (const revision of revisions) await enqueue(await this.store.require(`${revision}^{commit}`));
    for (let commit; (commit = queue.shift());) {
      for (const parent of await parentsOf(commit)) await enqueue(parent);
      yield commit;
    }
  }

  private async commit(id: string): Promise<Commit> {
    const known = this.commits.get(id);
    if (known) return known;
    const object = await this.store.read(id);
    if (!object)
      throw new GbpError('missing-object', `The commit ${id} is missing`, "Check the repository with 'git fsck'.");
    const commit = { ...parseCommit(id, object.content), ...(this.shallow.has(id) && { parents: [] }) };
    this.commits.set(id, commit);
    return commit;
  }
}
