import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { GbpError, utf8OrLatin1, type Context } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import { requireClient, tagTaken, unknownBranch, urlOrPath, withoutPassword } from './common.ts';
import { leadsTo, parseListing, parseLog, parseTagNames, type FileChange } from './cvs-output.ts';
import type { Change, Revision, TaggableSource, TagRequest, VersionControl } from './types.ts';

type Listing = ReadonlyMap<string, string>;

function revisionOf(ref: string, listing: Listing): Revision | undefined {
  const lines = [...listing].map((file) => file.join(' ')).sort();
  return lines.length > 0 ? { id: createHash('sha1').update(lines.join('\n')).digest('hex'), ref } : undefined;
}

/** A package's own `cvsroot` beats the variable, which beats the site's. */
function rootOf({ env }: Context<unknown>, settings: Settings): string {
  // A root's options and its administrative files can name programs.
  const configured = settings.command('cvsroot');
  if (env.CVSROOT && !(configured && settings.hasOwn('cvsroot'))) return env.CVSROOT;
  if (!configured)
    throw settings.missing('cvsroot', 'the root of the CVS repository (or set CVSROOT, or pass --cvsroot)');
  return configured.startsWith(':') ? configured : urlOrPath(settings, 'cvsroot');
}

/** CVS has no commits that span files, so a revision is a branch or tag with a digest of what it held. */
export class CvsSource implements TaggableSource {
  readonly location: string;
  private readonly root: string;
  private readonly module: string;
  private readonly branch: string;

  constructor(
    private readonly context: Context<unknown>,
    settings: Settings,
    key = 'cvspath',
  ) {
    requireClient(context, 'cvs');
    this.root = rootOf(context, settings);
    this.module = (settings.get(key) ?? '').replace(/\/$/, '');
    if (this.module.startsWith('-')) throw settings.invalid(key, 'Give the path of a module in the repository.');
    this.branch = settings.get('cvsbranch') ?? 'HEAD';
    this.location = `${withoutPassword(this.root)}/${this.module}`;
  }

  async head(branch = this.branch): Promise<Revision> {
    const revision = await this.findTag(branch);
    if (!revision) throw unknownBranch(branch, this.location);
    return revision;
  }

  /** @param options Further ones for `cvs export`. */
  async export({ ref }: Pick<Revision, 'ref'>, directory: string, options: readonly string[] = []): Promise<void> {
    mkdirSync(dirname(directory), { recursive: true });
    await this.cvs(['export', ...options, '-r', ref, '-d', basename(directory)], dirname(directory));
  }

  tagName(wanted: string): string {
    return wanted.replace(/[^\w-]/g, '-').replace(/^(?![A-Za-z])/, 'v');
  }

  async tags(): Promise<string[]> {
    return parseTagNames(await this.cvs(['rlog', '-h']));
  }

  async findTag(name: string): Promise<Revision | undefined> {
    return revisionOf(name, await this.list(name));
  }

  async tag({ name, revision, force, isRetry }: TagRequest): Promise<void> {
    const [old, wanted] = await Promise.all([this.list(name), this.list(revision.ref)]);
    if (revisionOf(name, old)?.id === revision.id) return;
    if (revisionOf(revision.ref, wanted)?.id !== revision.id) {
      throw new GbpError(
        'source-moved',
        `'${revision.ref}' in ${this.location} has had a commit since this release began`,
        'Start the release again, so that what is tagged is what was tested.',
      );
    }
    const isHalfDone = isRetry && [...old].every(([path, number]) => wanted.get(path) === number);
    if (old.size > 0 && !force && !isHalfDone) throw tagTaken(name, this.location);
    await this.context.effects.perform(`tag ${this.location} as '${name}'`, () =>
      this.cvs(['rtag', '-a', '-F', '-r', revision.ref, name]),
    );
  }

  async changes(sinceTag: string | undefined, to: Revision): Promise<Change[]> {
    const before = sinceTag === undefined ? new Map<string, string>() : await this.list(sinceTag);
    const after = await this.list(to.ref);
    const top = `${this.root.slice(this.root.indexOf('/'))}/`.replace(/(?<!\/)\/+$/, '/');
    const isNew = ({ path, number, removes }: FileChange): boolean => {
      const name = path.startsWith(top) ? path.slice(top.length) : path.slice(path.indexOf(`/${this.module}/`) + 1);
      if (leadsTo(number, before.get(name))) return false;
      return after.has(name) ? leadsTo(number, after.get(name)) : removes && before.has(name);
    };
    const files = parseLog(await this.cvs(['rlog', '-N'])).filter(isNew);
    // An import writes each file twice, and the one on the vendor branch, which comes later, has the message.
    const commits = new Map(files.map(({ id, author, date, subject }) => [id, { id, author, date, subject }]));
    return [...commits.values()].sort((left, right) => Date.parse(right.date) - Date.parse(left.date));
  }

  private async list(ref: string): Promise<Listing> {
    try {
      return parseListing(await this.cvs(['rls', '-R', '-e', ...(ref === 'HEAD' ? [] : ['-r', ref])]));
    } catch (error) {
      if (error instanceof GbpError && error.message.includes('no such tag')) return new Map();
      throw error;
    }
  }

  private async cvs(args: readonly string[], cwd = '/'): Promise<string> {
    const all = ['-f', '-q', '-d', this.root, ...args, this.module];
    return utf8OrLatin1((await this.context.run('cvs', all, { cwd, env: { TZ: 'UTC', CVSREAD: undefined } })).stdout);
  }
}

export const cvs: VersionControl = { key: 'cvspath', open: (context, settings) => new CvsSource(context, settings) };
