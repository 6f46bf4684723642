import type { Context } from '@gbp-ts/core';
import type { DestinationLine } from '../destinations/lines.ts';
import type { Delivery, Destination, DestinationKind, Publication } from '../destinations/types.ts';
import type { Artifact } from '../published/artifact.ts';
import { requireTag, requireToken, siteOf, tokenOf, type Access } from './access.ts';
import { Api } from './api.ts';

interface Release {
  readonly id: number;
  readonly tag_name: string;
  readonly draft: boolean;
  readonly upload_url: string;
}

interface Asset {
  readonly id: number;
  readonly name: string;
  /** An upload that was cut short leaves one that is not `uploaded`. */
  readonly state: string;
  /** Older releases and servers have none. */
  readonly digest?: string | null;
}

interface GitObject {
  readonly object: { readonly type: string; readonly sha: string };
}

const site = 'https://github.com';
const longestNotes = 120_000;
const apiHeaders = { accept: 'application/vnd.github+json', 'x-github-api-version': '2022-11-28' };

function accessOf({ env }: Context<unknown>, line: DestinationLine): Access {
  if (!/^[\w-][\w.-]*\/[\w.-]+$/.test(line.target)) throw line.invalid('Write: github OWNER/REPOSITORY.');
  const url = siteOf(line, site);
  const { variable, token } = tokenOf(env, line, ['GITHUB_TOKEN', 'GH_TOKEN']);
  const root = `${url === site ? 'https://api.github.com' : `${url}/api/v3`}/repos/${line.target}`;
  return {
    location: `${url}/${line.target}`,
    root,
    variable,
    token,
    headers: token ? { authorization: `Bearer ${token}` } : {},
  };
}

class GitHubReleases implements Destination {
  readonly isByTag: boolean = true;
  readonly location: string;
  private readonly api: Api;

  constructor(
    context: Context<unknown>,
    private readonly access: Access,
  ) {
    this.location = access.location;
    this.api = new Api(context, access, apiHeaders);
  }

  async check(release: Publication, isTagComing: boolean): Promise<void> {
    requireToken(this.access);
    const { permissions } = await this.api.call<{ permissions?: { push?: boolean } }>('');
    // For an app's token, as in Actions, the field does not tell what the token may do.
    if (permissions?.push === false && !this.access.token?.startsWith('ghs_'))
      throw this.api.refusal('the token may only read');
    if (!isTagComing) await this.requireTag(release);
  }

  /** GitHub would rename a file with other characters, and we could not find it again. */
  select(artifacts: readonly Artifact[]): Artifact[] {
    return artifacts.map((artifact) => ({
      ...artifact,
      name: artifact.name.replace(/[^\w+-]+/g, '.').replace(/^\.|\.$/g, ''),
    }));
  }

  async sums({ tag }: Publication, names: readonly string[]): Promise<Map<string, string>> {
    const sums = new Map<string, string>();
    for (const { id, name, state, digest } of await this.assetsOf(await this.find(tag))) {
      if (state !== 'uploaded' || !names.includes(name)) continue;
      sums.set(name, digest?.match(/^sha256:(\w+)$/)?.[1] ?? (await this.api.sumOf(`/releases/assets/${id}`)));
    }
    return sums;
  }

  async deliver(delivery: Delivery): Promise<void> {
    const { tag, name, version, files, isLatest, isLatestForced, isPrerelease } = delivery;
    await this.requireTag(delivery);
    const about = async (): Promise<object> => ({
      body: (await delivery.notes()).slice(0, longestNotes),
      prerelease: isPrerelease,
    });
    const release =
      (await this.find(tag)) ??
      (await this.api.call<Release>('/releases', {
        method: 'POST',
        json: { tag_name: tag, name: `${name} ${version}`, draft: true, ...(await about()) },
      }));
    const assets = await this.assetsOf(release);
    for (const file of files.filter(({ state }) => state !== 'same')) {
      const old = assets.find((asset) => asset.name === file.name);
      if (old) await this.api.call(`/releases/assets/${old.id}`, { method: 'DELETE' });
      const url = new URL(release.upload_url.replace(/\{.*/, ''));
      url.searchParams.set('name', file.name);
      this.api.trust(url);
      await this.api.call(url.href, { method: 'POST', file: file.path });
    }
    if (!release.draft) return;
    // With 'legacy' GitHub weighs the versions itself, which covers releases that our records lack.
    const latest = isLatestForced ? 'true' : isLatest ? 'legacy' : 'false';
    const json = { tag_name: tag, draft: false, prerelease: isPrerelease, make_latest: latest };
    await this.api.call(`/releases/${release.id}`, { method: 'PATCH', json });
  }

  async problem({ tag }: Publication): Promise<string | undefined> {
    return (await this.find(tag))?.draft ? 'the release is a draft' : undefined;
  }

  private async requireTag(release: Publication): Promise<void> {
    let found = await this.api.find<GitObject>(
      `/git/ref/tags/${release.tag.split('/').map(encodeURIComponent).join('/')}`,
    );
    if (found?.object.type === 'tag') found = await this.api.call<GitObject>(`/git/tags/${found.object.sha}`);
    requireTag(this.access, release, found?.object.sha);
  }

  /** Only the list has drafts. */
  private async find(tag: string): Promise<Release | undefined> {
    const published = await this.api.find<Release>(`/releases/tags/${encodeURIComponent(tag)}`);
    if (published) return published;
    for await (const release of this.api.list<Release>('/releases')) if (release.tag_name === tag) return release;
    return undefined;
  }

  private async assetsOf(release: Release | undefined): Promise<Asset[]> {
    return release ? this.api.all<Asset>(`/releases/${release.id}/assets`) : [];
  }
}

export const github: DestinationKind = {
  kind: 'github',
  options: ['url', 'token-variable'],
  open: (context, line) => new GitHubReleases(context, accessOf(context, line)),
};
