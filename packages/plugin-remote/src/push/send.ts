import { GbpError, type Context } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { trackingRef } from '../branches.ts';

export interface Outgoing {
  /** In full, as the remote is to call it. */
  readonly ref: string;
  readonly id: string;
}

interface Attempt {
  readonly succeeded: boolean;
  /** Git's reason, by ref. Those that only fell with the others are left out. */
  readonly rejected: ReadonlyMap<string, string>;
  /** What git, hooks and the remote said besides. */
  readonly said: string;
}

async function attempt(
  context: Context<unknown>,
  remote: string,
  refs: readonly Outgoing[],
  flags: string[],
): Promise<Attempt> {
  const { repository, effects } = context;
  const refspecs = refs.map(({ ref, id }) => `${ref.startsWith('refs/tags/') ? ref : id}:${ref}`);
  // Git's own dry run changes nothing, and finds out what the remote would refuse.
  const [run, rehearsal] = effects.dryRun ? [context.run, ['--dry-run']] : [effects.run.bind(effects), []];
  const args = ['push', '--porcelain', '--no-follow-tags', ...rehearsal, ...flags, '--', remote, ...refspecs];
  // The locale stays the user's, for their pre-push hook. Git translates neither the porcelain lines nor option names.
  const { exitCode, text, stderr } = await run('git', args, { cwd: repository.root, check: false });
  const refusals = [...text.matchAll(/^!\t[^\t:]*:(\S+)\t(.*)/gm)].map(
    ([, ref = '', reason = '']) => [ref, reason] as const,
  );
  const remarks = `${text}\n${stderr}`
    .split('\n')
    .filter((line) => !/^(.\t|To |Done$|hint: |error: (failed to push|atomic)|$)/.test(line));
  return {
    succeeded: exitCode === 0,
    rejected: new Map(refusals.filter(([, reason]) => !reason.includes('atomic'))),
    said: remarks.join('\n'),
  };
}

async function attemptAllOrNone(
  context: Context<unknown>,
  remote: string,
  refs: readonly Outgoing[],
): Promise<Attempt> {
  const atomic = await attempt(context, remote, refs, ['--atomic']);
  if (atomic.succeeded || atomic.rejected.size > 0 || !atomic.said.includes('--atomic')) return atomic;
  const rehearsal = await attempt(context, remote, refs, ['--dry-run']);
  if (!rehearsal.succeeded) return rehearsal;
  context.log.warn('The remote cannot take all refs at once, so it may accept only some');
  return attempt(context, remote, refs, []);
}

/** Whether the remote's branch, as last fetched, is past the commit. */
async function hasAlready({ repository }: Context<unknown>, remote: string, { ref, id }: Outgoing): Promise<boolean> {
  return (
    ref.startsWith('refs/heads/') && repository.isAncestor(id, trackingRef(remote, ref.slice('refs/heads/'.length)))
  );
}

/** Pushes all the refs or, if the remote can promise that, none. It never forces. */
export async function send(context: Context<unknown>, remote: string, refs: readonly Outgoing[]): Promise<void> {
  if (refs.length === 0) return;
  const { succeeded, rejected, said } = await attemptAllOrNone(context, remote, refs);
  if (succeeded && said) context.log.info(said);
  if (succeeded) return;

  const remaining: Outgoing[] = [];
  for (const outgoing of refs) {
    const isBehind = /non-fast-forward|fetch first/.test(rejected.get(outgoing.ref) ?? '');
    if (isBehind && (await hasAlready(context, remote, outgoing)))
      context.log.info(`The remote's ${outgoing.ref} is ahead already`);
    else remaining.push(outgoing);
  }
  if (remaining.length < refs.length) return send(context, remote, remaining);
  const reasons = [...[...rejected].map(([ref, reason]) => `${ref}: ${reason}`), said].filter(Boolean);
  throw new GbpError(
    'push-failed',
    `Cannot push to ${displayUrl(remote)}:\n${reasons.join('\n')}`,
    "If the remote has work that you lack, run 'gbp pull' and push again. Otherwise check your access to it.",
  );
}
