import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, requireValidRef, type Context } from '@gbp-ts/core';
import { parseRefs, requireClient, tagTaken, unknownBranch, urlOrPath, withoutPassword } from './common.ts';
import { exportCommit } from './git-export.ts';
import type { Change, Revision, Source, TaggableSource, TagRequest, VersionControl } from './types.ts';

const revisionOf = (id: string | undefined): Revision | undefined => (id ? { id, ref: id } : undefined);

/** The refs that a branch's name may mean, the likeliest first. A tag will do as well. */
function refsFor(branch: string | undefined, hasWorkTree: boolean): string[] {
  // A server's HEAD is its main line, but a work tree's is whatever somebody works on.
  if (!branch) return ['refs/heads/master', ...(hasWorkTree ? ['refs/heads/main'] : []), 'HEAD'];
  return branch === 'HEAD' ? [branch] : [`refs/heads/${branch}`, `refs/tags/${branch}^{}`, `refs/tags/${branch}`];
}

export interface LocalRepository {
  readonly context: Context<unknown>;
  /** The branch that is released. Nothing for a tag or a detached HEAD. */
  readonly branch: string | undefined;
}

/** A repository on this machine is used in place. Any other is cloned when first needed, and tags are pushed to it. */
class GitSource implements TaggableSource {
  readonly location: string;
  private readonly isLocal: boolean;
  private entered: Promise<Context<unknown>> | undefined;

  constructor(
    private readonly context: Context<unknown>,
    private readonly url: string,
    private readonly branch: string | undefined,
  ) {
    this.location = withoutPassword(url);
    this.isLocal = url.startsWith('/') && ['.git', 'objects'].some((name) => existsSync(join(url, name)));
  }

  async head(branch = this.branch): Promise<Revision> {
    const names = refsFor(branch, this.isLocal && existsSync(join(this.url, '.git')));
    const refs = await this.listRefs(names);
    const revision = revisionOf(names.map((name) => refs.get(name)).find(Boolean));
    if (!revision) throw unknownBranch(branch ?? 'master', this.location);
    return revision;
  }

  async export({ ref }: Revision, directory: string): Promise<void> {
    await exportCommit(await this.holding(ref), ref, directory);
  }

  tagName(wanted: string): string {
    const name = wanted.replaceAll('~', '_').replaceAll(':', '%');
    requireValidRef(`refs/tags/${name}`);
    return name;
  }

  async tags(): Promise<string[]> {
    const refs = [...(await this.listRefs(['refs/tags/*'])).keys()];
    return refs.filter((ref) => !ref.endsWith('^{}')).map((ref) => ref.slice('refs/tags/'.length));
  }

  async findTag(name: string): Promise<Revision | undefined> {
    return revisionOf((await this.readTag(name)).commit);
  }

  async tag({ name, revision, message, force, sign, keyId }: TagRequest): Promise<void> {
    const ref = `refs/tags/${name}`;
    requireValidRef(ref);
    const old = await this.readTag(name);
    if (old.commit === revision.id) return;
    if (old.commit && !force) throw tagTaken(name, this.location);
    const { repository, effects, log } = await this.holding(revision.ref);
    const id = await repository.writeTag({ name, target: revision.ref, message, sign, keyId });
    if (old.commit) log.warn(`The tag '${name}' moves away from ${old.commit}`);
    if (this.isLocal) return effects.updateRefs([{ ref, from: old.object, to: id }], 'gbp release');
    const push = ['push', '--quiet', `--force-with-lease=${ref}:${old.object ?? ''}`, '--', this.url, `${id}:${ref}`];
    await effects.perform(`push the tag '${name}' to ${this.location}`, () => repository.git(push));
  }

  async changes(sinceTag: string | undefined, to: Revision): Promise<Change[]> {
    const since = sinceTag === undefined ? undefined : await this.findTag(sinceTag);
    if (since) await this.holding(since.ref);
    const { repository } = await this.holding(to.ref);
    const commits = await repository.log({ include: [to.ref], exclude: since ? [since.ref] : [], noMerges: true });
    return commits.map(({ id, author, message }) => ({
      id,
      author: author.name,
      date: new Date((parseInt(author.date) || 0) * 1000).toISOString().replace('.000', ''),
      subject: message.split('\n', 1).join(''),
    }));
  }

  async local(branch = this.branch): Promise<LocalRepository | undefined> {
    if (!this.isLocal) return undefined;
    const context = await (this.entered ??= this.enter());
    const names = refsFor(branch, existsSync(join(this.url, '.git')));
    const refs = await this.listRefs(names);
    const ref = names.find((name) => refs.has(name));
    return {
      context,
      branch: ref === 'HEAD' ? await context.repository.currentBranch() : ref?.match(/^refs\/heads\/(.*)/)?.[1],
    };
  }

  private async readTag(name: string): Promise<{ object: string | undefined; commit: string | undefined }> {
    const ref = `refs/tags/${name}`;
    const refs = await this.listRefs([ref, `${ref}^{}`]);
    return { object: refs.get(ref), commit: refs.get(`${ref}^{}`) ?? refs.get(ref) };
  }

  private async listRefs(patterns: readonly string[]): Promise<Map<string, string>> {
    const { exitCode, text, stderr } = await this.context.run('git', ['ls-remote', '--', this.url, ...patterns], {
      check: false,
    });
    if (exitCode !== 0) {
      throw new GbpError(
        'source-unreachable',
        `Cannot read the Git repository ${this.location}: ${stderr.trim().split('\n', 1).join('')}`,
        "Check 'giturl' in release.conf, and that you may read the repository.",
      );
    }
    return parseRefs(text);
  }

  /** A context in a repository that has this commit. */
  private async holding(commit: string): Promise<Context<unknown>> {
    const entered = await (this.entered ??= this.enter());
    if (this.isLocal || (await entered.repository.resolveCommit(commit))) return entered;
    await entered.repository.git([
      'fetch',
      '--quiet',
      '--force',
      '--tags',
      '--',
      this.url,
      'refs/heads/*:refs/heads/*',
    ]);
    return entered;
  }

  private async enter(): Promise<Context<unknown>> {
    const { context, url } = this;
    if (this.isLocal) return context.inRepository && context.repository.root === url ? context : context.enter(url);
    const clone = join(context.effects.temporaryDirectory(), 'clone.git');
    await context.run('git', ['clone', '--quiet', '--bare', '--', url, clone]);
    return context.enter(clone);
  }
}

/** Nothing unless the sources are a git repository on this machine. */
export function enterLocal(source: Source, branch: string | undefined): Promise<LocalRepository | undefined> {
  return source instanceof GitSource ? source.local(branch) : Promise.resolve(undefined);
}

export const git: VersionControl = {
  key: 'giturl',
  open(context, settings) {
    requireClient(context, 'git');
    const url = urlOrPath(settings, 'giturl');
    // A repository that is committed within another brings its own configuration and hooks.
    if (context.inRepository && url.startsWith(`${context.repository.root}/`) && !settings.command('giturl'))
      throw settings.invalid('giturl', 'Under GBP_SAFE, name it in a release.conf outside the work tree.');
    return new GitSource(context, url, settings.get('gitbranch'));
  },
};
