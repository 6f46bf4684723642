import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { namesIn, type Context } from '@gbp-ts/core';

export const isRemote = (place: string): boolean => /^https?:\/\//i.test(place);

/** By host name, as `user:password`. */
export type Credentials = ReadonlyMap<string, readonly [user: string, password: string]>;

/** Reads the files of other repositories, on disk or over HTTP. */
export class Access {
  private readonly fetched = new Map<string, Promise<string | undefined>>();
  private scratch: string | undefined;

  constructor(
    private readonly context: Context<unknown>,
    private readonly credentials: Credentials,
  ) {}

  /**
   * The file on this machine, if there is such a file.
   * @param lasts Whether it never changes, so that a download may serve later runs too.
   */
  file(place: string, lasts: boolean): Promise<string | undefined> {
    if (!isRemote(place)) return Promise.resolve(existsSync(place) && statSync(place).isFile() ? place : undefined);
    const fetching = this.fetched.get(place) ?? this.download(place, lasts && !this.context.effects.dryRun);
    this.fetched.set(place, fetching);
    return fetching;
  }

  /** Drops a download that turned out to be damaged. */
  forget(place: string): void {
    if (isRemote(place)) rmSync(this.cachePath(place), { force: true });
  }

  /** The names in a folder. A server gives them as the links of its index page. */
  async names(folder: string): Promise<string[]> {
    if (!isRemote(folder)) return namesIn(folder);
    const page = await this.file(folder, false);
    const links = page ? [...readFileSync(page, 'utf8').matchAll(/href=["']?([^"'\s>?#]+)/gi)] : [];
    const { href: base } = new URL(folder);
    return links.flatMap(([, link = '']) => {
      const href = URL.canParse(link, base) ? new URL(link, base).href : '';
      const name = href.startsWith(base) ? href.slice(base.length).replace(/\/$/, '') : '';
      return /^([^/%]|%[0-7][\da-f])+$/i.test(name) ? decodeURIComponent(name) : [];
    });
  }

  private get cacheFolder(): string {
    const { XDG_CACHE_HOME, HOME = homedir() } = this.context.env;
    return join(XDG_CACHE_HOME || join(HOME, '.cache'), 'gbp-ts', 'modules-1');
  }

  private cachePath(url: string, folder = this.cacheFolder): string {
    return join(folder, createHash('sha256').update(url).digest('hex'));
  }

  private async download(place: string, isKept: boolean): Promise<string | undefined> {
    const { context } = this;
    const kept = this.cachePath(place);
    if (existsSync(kept)) return kept;
    if (isKept) mkdirSync(this.cacheFolder, { recursive: true });
    this.scratch ??= context.effects.temporaryDirectory();
    const path = isKept ? `${kept}.${process.pid}.part` : this.cachePath(place, this.scratch);
    const url = new URL(place);
    const login = url.username ? undefined : this.credentials.get(url.hostname);
    if (login) [url.username, url.password] = [encodeURIComponent(login[0]), encodeURIComponent(login[1])];
    const { downloadIfPresent } = await import('@gbp-ts/core/download');
    if (!(await downloadIfPresent(context, url.href, path))) return undefined;
    if (!isKept) return path;
    renameSync(path, kept);
    return kept;
  }
}
