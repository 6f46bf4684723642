import { join, parse } from 'node:path';
import { createInterface } from 'node:readline';
import { debianBranch, GbpError, quoteShell, readIfPresent, requireValidRef } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import { changeWithGit, localBranches, packagingBranches, track, trackingRef, type LocalBranch } from '../branches.ts';
import type { CreateContext } from '../options.ts';
import { send } from '../push/send.ts';
import { findPlace, type Place } from './place.ts';
import { creationScript, existsStatus } from './script.ts';
import { withRemoteConfig } from './settings.ts';

function packageName({ repository, log }: CreateContext): string {
  const changelog = readIfPresent(join(repository.root, 'debian/changelog'));
  if (changelog) return readTopEntry(changelog).source;
  const { name } = parse(repository.root);
  log.warn(`Calling the package '${name}', after its folder: only debian/changelog could tell its real name`);
  return name;
}

/** It lies there from the repository's creation to the end, so that the same command can finish the job. */
const markerPath = ({ repository }: CreateContext): string => join(repository.commonDir, 'gbp', 'remote-pending');

/** @param ownUrl The address that an unfinished run may have given it. */
async function requireFreeName({ repository }: CreateContext, name: string, ownUrl: string | undefined): Promise<void> {
  requireValidRef(trackingRef(name, 'HEAD'));
  const url = (await repository.gitConfig()).get(`remote.${name}.url`);
  if (url === undefined || url === ownUrl) return;
  throw new GbpError('remote-exists', `The remote '${name}' exists already`, 'Choose another name with --remote-name.');
}

/** Scripts answer gbp's question through a pipe. */
async function confirm({ prompt, log, signal }: CreateContext, question: string): Promise<boolean> {
  if (prompt.available) return prompt.confirm(question);
  log.info(`${question} (y/n)`);
  for await (const line of createInterface({ input: process.stdin, signal })) {
    process.stdin.destroy();
    return /^y/i.test(line);
  }
  return false;
}

async function runScript({ effects, log }: CreateContext, { url, ssh }: Place, input: string): Promise<void> {
  log.debug(input);
  const [program, args] = ssh ? ['ssh', [...ssh, 'sh']] : ['sh', []];
  const { exitCode } = await effects.run(program, args, { input, live: true, check: false });
  if (exitCode === existsStatus) {
    throw new GbpError(
      'remote-repository-exists',
      `There is something at ${url} already`,
      "Choose another place. If it is this package's repository, add it with 'git remote add' and use 'gbp push'.",
    );
  }
  if (exitCode === 0) return;
  throw new GbpError(
    'remote-not-created',
    `Cannot create a repository at ${url}`,
    'Check that you can log in there and write to that directory, and that git is installed.',
  );
}

async function connect(
  context: CreateContext,
  remote: string,
  url: string,
  branches: readonly LocalBranch[],
): Promise<void> {
  const { repository, effects } = context;
  // Unlike `git remote add`, this can be repeated.
  await changeWithGit(context, ['config', `remote.${remote}.url`, url]);
  await changeWithGit(context, ['config', `remote.${remote}.fetch`, `+refs/heads/*:${trackingRef(remote, '*')}`]);
  // The remote has just what we pushed, so there is nothing to fetch.
  const updates = branches.map(async ({ name, id }) => {
    const ref = trackingRef(remote, name);
    return { ref, from: await repository.resolve(ref), to: id };
  });
  await effects.updateRefs(await Promise.all(updates), 'create-remote-repo');
  for (const { name } of branches) await track(context, name, remote);
}

function explainTracking({ log }: CreateContext, remote: string, url: string, branches: readonly LocalBranch[]): void {
  log.info('To track the new repository later, run:');
  const tracking = branches.map(({ name }) => ['branch', `--set-upstream-to=${remote}/${name}`, name]);
  for (const args of [['remote', 'add', '--fetch', remote, url], ...tracking]) {
    log.print(`  git ${args.map(quoteShell).join(' ')}`);
  }
}

export async function create(context: CreateContext): Promise<void> {
  const { repository, effects, log } = context;
  const options = withRemoteConfig(context);
  const remote = options['remote-name'];
  const pkg = packageName(context);
  const place = await findPlace(context, options['remote-url-pattern'], pkg);
  const marker = `format=1\nurl=${place.url}\n`;
  const isResumed = String(readIfPresent(markerPath(context))) === marker;
  await requireFreeName(context, remote, isResumed ? place.url : undefined);
  const overridden = options['debian-branch'] !== context.options['debian-branch'];
  const debian = overridden ? options['debian-branch'] : await debianBranch(context);
  const [local, tags] = await Promise.all([localBranches(repository), repository.refs('refs/tags')]);
  const branches = packagingBranches(debian, options).flatMap((name) => local.get(name) ?? []);
  if (!(await confirm(context, `This publishes '${pkg}' as the new repository ${place.url}. Go on?`))) {
    throw new GbpError(
      'remote-not-confirmed',
      'Nothing was created',
      "Answer 'y'. In a script: echo y | gbp create-remote-repo",
    );
  }

  const script = creationScript({
    path: place.path,
    description: `${pkg} packaging`,
    head: branches[0]?.name ?? debian,
    bare: options.bare,
    template: options['template-dir'],
    objectFormat: repository.objectFormat,
    isResumed,
  });
  await runScript(context, place, script);
  await effects.perform('note that the repository is ours', () => effects.writeFile(markerPath(context), marker));
  const heads = branches.map(({ name, id }) => ({ ref: `refs/heads/${name}`, id }));
  await send(context, place.url, [...heads, ...(tags.length > 0 ? [{ ref: 'refs/tags/*', id: '' }] : [])]);
  log.info(`Created ${place.url}`);
  if (options.track) await connect(context, remote, place.url, branches);
  else explainTracking(context, remote, place.url, branches);
  await effects.remove(markerPath(context));
}
