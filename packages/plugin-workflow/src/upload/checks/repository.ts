import { checkAll, GbpError, requireCleanTree, requireDebianBranch, requireNothingUnfinished } from '@gbp-ts/core';
import { changelogEntries } from '@gbp-ts/core/changelog';
import { readCommitted } from '../../sources/committed.ts';
import type { Findings } from '../findings.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';

type Check = (context: UploadContext, release: Release) => unknown;

const released: Check = (_context, { top }) => {
  if (!/^UNRELEASED/i.test(top.distribution)) return;
  const remedy = "Finish the entry with 'gbp dch --release --commit'.";
  throw new GbpError('unreleased', `debian/changelog has ${top.version} as ${top.distribution}`, remedy);
};

async function checkLocalTag({ repository }: UploadContext, { tag, commit }: Release): Promise<void> {
  const tagged = await repository.resolveCommit(`refs/tags/${tag}`);
  if (!tagged || tagged === commit) return;
  throw new GbpError(
    'tag-elsewhere',
    `The tag ${tag} is on another commit, ${tagged.slice(0, 12)}, than HEAD`,
    `Add a changelog entry for a new version. If the tag was never published, delete it: git tag -d ${tag}`,
  );
}

/** An upload to unstable of what was meant for experimental is the classic accident. */
const sameSuite: Check = async ({ repository }, { top, lastTag }) => {
  const changelog = lastTag && (await readCommitted(repository, `refs/tags/${lastTag}`, 'debian/changelog'));
  const last = changelog ? changelogEntries(changelog).next().value?.distribution : undefined;
  const suites = [last, top.distribution].map((name) => name?.replace(/^sid$/, 'unstable'));
  if (suites[0] === suites[1] || suites.some((name) => !name || /^UNRELEASED/i.test(name))) return;
  throw new GbpError(
    'suite-changed',
    `The last release, ${String(lastTag)}, went to ${String(last)}, and this one goes to ${top.distribution}`,
    'Check the distribution in debian/changelog.',
  );
};

const stitched: Check = async ({ repository }, { branch }) => {
  if (!branch || !(await repository.resolve(`refs/ffq-prev/heads/${branch}`))) return;
  const message = `git-debrebase has left '${branch}' unstitched, so it is no fast-forward of what was published`;
  throw new GbpError('branch-unstitched', message, "Run 'git debrebase conclude'.");
};

/** dgit tags its own rendering of a release, with the patches applied, as `archive/TAG`. */
const maintainersView: Check = async ({ repository }, { commit, lastTag }) => {
  if (!lastTag) return;
  const [own, dgits] = await Promise.all(
    ['', 'archive/'].map((part) => repository.resolveCommit(`refs/tags/${part}${lastTag}`)),
  );
  if (!dgits || dgits === own || !(await repository.isAncestor(dgits, commit))) return;
  const message = `HEAD builds on archive/${lastTag}, which is dgit's view of the package and not the maintainer's`;
  throw new GbpError('dgit-view', message, `Make your changes on top of ${lastTag}.`);
};

const checks: readonly Check[] = [
  released,
  ({ repository }): unknown => requireNothingUnfinished(repository),
  ({ repository }): unknown => requireCleanTree(repository, 'Commit or stash them: only the commit is uploaded.'),
  (context): unknown => context.options['ignore-branch'] || requireDebianBranch(context),
  checkLocalTag,
  sameSuite,
  stitched,
  maintainersView,
];

/** All that matters when only the tag and the push are left to do. */
export async function checkTaggable(context: UploadContext, release: Release): Promise<void> {
  await checkAll([released, checkLocalTag].map((check) => (): unknown => check(context, release)));
}

export async function checkRepository(context: UploadContext, release: Release, findings: Findings): Promise<void> {
  for (const check of checks) await findings.check(() => check(context, release));
}
