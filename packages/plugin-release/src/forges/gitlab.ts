import type { Context } from '@gbp-ts/core';
import type { DestinationLine } from '../destinations/lines.ts';
import type { Delivery, Destination, DestinationKind, Publication } from '../destinations/types.ts';
import type { Artifact } from '../published/artifact.ts';
import { requireTag, requireToken, siteOf, tokenOf, type Access } from './access.ts';
import { Api } from './api.ts';

interface Release {
  readonly released_at: string;
}

interface Package {
  readonly id: number;
  readonly name: string;
  readonly version: string;
}

interface PackageFile {
  readonly id: number;
  readonly file_name: string;
  readonly file_sha256?: string | null;
}

interface Project {
  readonly permissions?: Readonly<Record<string, { readonly access_level: number } | null>>;
}

const jobToken = 'CI_JOB_TOKEN';
const developer = 30;

/** The package registry takes no other characters. */
const plain = (name: string): string => name.replace(/[^\w+-]+/g, '.').replace(/^\.|\.$/g, '');
const releaseAt = ({ tag }: Publication): string => `/releases/${encodeURIComponent(tag)}`;
const fileAt = ({ name, version }: Publication, file: string): string =>
  `/packages/generic/${[name, version, file].map((part) => encodeURIComponent(plain(part))).join('/')}`;

function accessOf({ env }: Context<unknown>, line: DestinationLine): Access {
  if (!/^\w[\w.-]*(\/\w[\w.-]*)*$/.test(line.target)) throw line.invalid('Write: gitlab GROUP/PROJECT.');
  const url = siteOf(line, 'https://gitlab.com');
  // A job's token is for the server that runs the job, and must go to no other.
  const isOwnServer = env.CI_SERVER_URL?.replace(/\/$/, '') === url;
  const { variable, token } = tokenOf(env, line, ['GITLAB_TOKEN', ...(isOwnServer ? [jobToken] : [])]);
  const headers = token ? { [variable === jobToken ? 'job-token' : 'private-token']: token } : {};
  const root = `${url}/api/v4/projects/${encodeURIComponent(line.target)}`;
  return { location: `${url}/${line.target}`, root, variable, token, headers };
}

/** GitLab has no drafts. So the files go to the package registry first, and the release is made with links to all. */
class GitLabReleases implements Destination {
  readonly isByTag: boolean = true;
  readonly location: string;
  private readonly api: Api;

  constructor(
    context: Context<unknown>,
    private readonly access: Access,
  ) {
    this.location = access.location;
    this.api = new Api(context, access);
  }

  async check(release: Publication, isTagComing: boolean): Promise<void> {
    requireToken(this.access);
    await this.api.call('/packages?per_page=1');
    // A job's token may not read the project itself.
    const { permissions = {} } = this.access.variable === jobToken ? {} : await this.api.call<Project>('');
    const levels = Object.values(permissions).flatMap((role) => role?.access_level ?? []);
    if (levels.length > 0 && Math.max(...levels) < developer)
      throw this.api.refusal("the token lacks a developer's role");
    if (!isTagComing) await this.requireTag(release);
  }

  select(artifacts: readonly Artifact[]): Artifact[] {
    return artifacts.map((artifact) => ({ ...artifact, name: plain(artifact.name) }));
  }

  async sums(release: Publication, names: readonly string[]): Promise<Map<string, string>> {
    const sums = new Map<string, string>();
    // Of several files with one name, the newest is served.
    const newest = new Map((await this.filesOf(release)).map((file) => [file.file_name, file]));
    for (const [name, file] of newest)
      if (names.includes(name)) sums.set(name, file.file_sha256 ?? (await this.api.sumOf(fileAt(release, name))));
    return sums;
  }

  async deliver(delivery: Delivery): Promise<void> {
    const { tag, name, version, files } = delivery;
    await this.requireTag(delivery);
    for (const file of files.filter(({ state }) => state !== 'same'))
      await this.api.call(fileAt(delivery, file.name), { method: 'PUT', file: file.path });
    const links = files.map((file) => ({ name: file.name, url: this.access.root + fileAt(delivery, file.name) }));
    const linked = await this.linksOf(delivery);
    if (linked) {
      for (const json of links.filter((link) => !linked.includes(link.name)))
        await this.api.call(`${releaseAt(delivery)}/assets/links`, { method: 'POST', json });
      return;
    }
    const about = {
      name: `${name} ${version}`,
      description: await delivery.notes(),
      released_at: await this.dateOf(delivery),
    };
    await this.api.call('/releases', { method: 'POST', json: { tag_name: tag, ...about, assets: { links } } });
  }

  async problem(release: Publication, names: readonly string[]): Promise<string | undefined> {
    const linked = await this.linksOf(release);
    const lost = names.find((name) => !linked?.includes(name));
    return linked ? lost && `the release has no link to ${lost}` : `there is no release for '${release.tag}'`;
  }

  /** GitLab's latest release is the one with the latest date, so any other is dated just before that. */
  private async dateOf({ isLatest }: Delivery): Promise<string | undefined> {
    const [latest] = isLatest
      ? []
      : await this.api.call<Release[]>('/releases?order_by=released_at&sort=desc&per_page=1');
    return latest && new Date(Math.min(Date.parse(latest.released_at) - 1000, Date.now())).toISOString();
  }

  private async requireTag(release: Publication): Promise<void> {
    const found = await this.api.find<{ commit: { id: string } }>(
      `/repository/tags/${encodeURIComponent(release.tag)}`,
    );
    requireTag(this.access, release, found?.commit.id);
  }

  private async filesOf({ name, version }: Publication): Promise<PackageFile[]> {
    // The search also finds names that merely contain this one.
    const query = new URLSearchParams({
      package_type: 'generic',
      package_name: plain(name),
      package_version: plain(version),
    });
    const packages = await this.api.all<Package>(`/packages?${query.toString()}`);
    const found = packages.find((one) => one.name === plain(name) && one.version === plain(version));
    const files = found ? await this.api.all<PackageFile>(`/packages/${found.id}/package_files`) : [];
    return files.sort((left, right) => left.id - right.id);
  }

  /** The names of a release's links. Nothing if there is no release. */
  private async linksOf(release: Publication): Promise<string[] | undefined> {
    if (!(await this.api.find<Release>(releaseAt(release)))) return undefined;
    return (await this.api.all<{ name: string }>(`${releaseAt(release)}/assets/links`)).map(({ name }) => name);
  }
}

export const gitlab: DestinationKind = {
  kind: 'gitlab',
  options: ['url', 'token-variable'],
  open: (context, line) => new GitLabReleases(context, accessOf(context, line)),
};
