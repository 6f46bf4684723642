import { GbpError, type Context } from '@gbp-ts/core';

export interface Source {
  readonly url: string;
  /** The branch to check out, where Vcs-Git names one. */
  readonly branch?: string | undefined;
  /** The address is not the user's own, but comes from package lists. */
  readonly foreign?: boolean;
}

const hosts = new Map([
  ['salsa', 'https://salsa.debian.org'],
  ['github', 'https://github.com'],
]);

/** Keeps git from starting a remote helper for an address that somebody else wrote. */
export const onlyPlainProtocols = { GIT_ALLOW_PROTOCOL: 'file:git:http:https:ssh' };

/** The Vcs-Git field of the newest version that has one. */
async function fromApt({ run }: Context<unknown>, name: string): Promise<Source> {
  const [{ parseControl }, { compareVersions }, listing] = await Promise.all([
    import('@gbp-ts/core/control'),
    import('@gbp-ts/core/version'),
    run('apt-cache', ['showsrc', '--', name], { check: false, env: { LC_ALL: 'C' } }),
  ]);
  const records = parseControl(listing.stdout, 'apt-cache showsrc').flatMap((paragraph) => {
    const [version, field] = [paragraph.get('Version'), paragraph.get('Vcs-Git') ?? paragraph.get('X-Vcs-Git')];
    return version && field ? [{ version, field, isNamed: paragraph.get('Package') === name }] : [];
  });
  // A source of this very name comes before one that only builds such a binary package.
  records.sort((a, b) => Number(a.isNamed) - Number(b.isNamed) || compareVersions(a.version, b.version));
  const [url, flag, branch] = records.at(-1)?.field.split(/\s+/) ?? [];
  if (url) return { url, branch: flag === '-b' ? branch : undefined, foreign: true };
  throw new GbpError(
    'no-vcs-git',
    `apt knows no Vcs-Git address for '${name}'${listing.stderr.trim() && `: ${listing.stderr.trim()}`}`,
    "Check the name, and that apt has deb-src sources and has run 'apt update'. Or give the repository's address.",
  );
}

export async function expandAlias(context: Context<unknown>, repository: string): Promise<Source> {
  const [, alias = '', path = ''] = /^([\w-]+):(.+)/.exec(repository) ?? [];
  if (alias === 'vcsgit' || alias === 'vcs-git') return fromApt(context, path);
  const host = hosts.get(alias);
  return { url: host ? `${host}/${path.replace(/(\.git)?\/?$/, '')}.git` : repository };
}

/** The directory that git would choose. */
export function directoryFor({ url }: Source): string {
  const parts = url.split(/[/:]/).filter((part) => part && part !== '.git');
  const name = parts.at(-1)?.replace(/\.(git|bundle)$/, '');
  if (name && !/^\.\.?$/.test(name)) return name;
  throw new GbpError('clone-needs-directory', 'The address gives no name for the clone', 'Give a directory after it.');
}
