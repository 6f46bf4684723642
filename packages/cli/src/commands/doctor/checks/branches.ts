import { adviseOnMissingBranch, debianBranch, requireDebianBranch } from '@gbp-ts/core';
import { ok, problemsOf, warning, type Finding, type Fix } from '../findings.ts';
import type { Patient } from '../patient.ts';

async function checkBranch({ context }: Patient, name: string, option: string): Promise<Finding> {
  const { repository } = context;
  if (await repository.resolve(`refs/heads/${name}`)) {
    const remote = `${(await repository.gitConfig()).get(`branch.${name}.remote`) ?? 'origin'}/${name}`;
    const theirs = await repository.resolve(`refs/remotes/${remote}`);
    return !theirs || (await repository.isAncestor(theirs, `refs/heads/${name}`))
      ? ok(`${option} is '${name}'`)
      : warning(`'${name}' lacks commits of '${remote}'`, "Run 'gbp pull'.");
  }
  const { remedy, remote, instead } = await adviseOnMissingBranch(repository, { name, option, flagPrefix: 'git-' });
  if (remote)
    return {
      ...warning(`'${name}' exists only as '${remote}'`, remedy),
      fixes: [{ kind: 'track', branch: name, remote }],
    };
  const fixes: Fix[] =
    instead && context.origin(option) === 'default' ? [{ kind: 'set', key: option, value: instead }] : [];
  return { ...warning(`${option} is '${name}', and there is no such branch`, remedy), fixes };
}

/** The current branch is the Debian branch beyond doubt if no other has packaging. */
async function adoptCurrent({ context }: Patient): Promise<Fix[]> {
  const { repository } = context;
  const current = await repository.currentBranch();
  if (!current || context.origin('debian-branch') !== 'default') return [];
  for (const { name, id } of await repository.refs('refs/heads', 'refs/remotes')) {
    const short = name.replace(/^refs\/(heads|remotes\/[^/]+)\//, '');
    const isAlias = [current, `patch-queue/${current}`, 'HEAD'].includes(short);
    if (!isAlias && (await repository.resolve(`${id}:debian/changelog`))) return [];
  }
  return [{ kind: 'set', key: 'debian-branch', value: current }];
}

async function checkCurrentBranch(patient: Patient): Promise<Finding[]> {
  const { context } = patient;
  if (context.options['ignore-branch'] || context.options['ignore-new']) return [];
  try {
    await requireDebianBranch(context, 'git-');
    return [];
  } catch (error) {
    const fixes = await adoptCurrent(patient);
    return problemsOf(error).map((finding) => ({ ...finding, fixes }));
  }
}

export async function* checkBranches(patient: Patient): AsyncIterable<Finding> {
  const { context, isNative, isPackagingOnly } = patient;
  const { repository, options } = context;
  const name = await debianBranch(context);
  const current = await checkCurrentBranch(patient);
  const debian = await checkBranch(patient, name, 'debian-branch');
  const fixes = debian.fixes?.filter(({ kind }) => kind === 'track') ?? [];
  // Where the current branch is wrong, its finding says which one has the packaging. A second guess would confuse.
  const isGuess = fixes.length === 0 && !(await repository.resolve(`refs/heads/${name}`));
  if (!isGuess || current.length === 0) yield { ...debian, fixes };
  if (!isNative && !isPackagingOnly)
    yield await checkBranch(patient, String(options['upstream-branch']), 'upstream-branch');
  if (repository.isShallow()) {
    yield warning('This clone is shallow, so tags and history may be missing', 'git fetch --unshallow --tags');
  }
  yield* current;
}
