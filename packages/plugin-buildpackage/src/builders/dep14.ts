import { GbpError, type Context } from '@gbp-ts/core';

interface BranchTarget {
  /** As a `.changes` file names it. */
  readonly suite: string;
  /** As the pbuilder family's chroots are named. It is empty for the default chroot. */
  readonly chroot: string;
}

const developmentBranches = new Set(['sid', 'master', 'main', 'latest']);

/** What a branch named `VENDOR/SUITE` builds for. On Debian, the vendor may be left out. */
export async function dep14Dist(context: Context<unknown>): Promise<BranchTarget> {
  const [current, query] = await Promise.all([
    context.repository.currentBranch(),
    context.run('dpkg-vendor', ['--query', 'Vendor']),
  ]);
  const host = query.text.toLowerCase();
  // A number may go first, as in `debian/13-trixie`, to make the branches sort.
  const [, named, suite] =
    /^(?:([^/]+)\/(?:\d[\d.]*-)?)?([^/]+)$/.exec(current?.replace(/^patch-queue\//, '') ?? '') ?? [];
  const vendor = named ?? (host === 'debian' ? host : undefined);
  if (!suite || !vendor) {
    throw new GbpError(
      'branch-not-dep14',
      `Cannot tell the distribution from ${current ? `the branch '${current}'` : 'a detached HEAD'}`,
      'Build on a branch named VENDOR/SUITE, such as debian/trixie, or name the distribution with --git-dist.',
    );
  }
  if (vendor !== host) return { suite, chroot: `${vendor}_${suite}` };
  if (!developmentBranches.has(suite)) return { suite, chroot: suite };
  return { suite: vendor === 'debian' ? 'unstable' : 'devel', chroot: '' };
}
