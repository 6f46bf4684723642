import type { RefUpdate } from '../effects/types.ts';
import type { Reverting } from './checkout.ts';
import { shortName } from './plan-refs.ts';

const patience = 5000;

/** A pushed tag leaves no trace here, so each remote is asked. One that does not answer at once is passed over. */
export async function publishedTags(context: Reverting, updates: readonly RefUpdate[]): Promise<string[]> {
  const { repository, run, log } = context;
  const tags = updates.filter(({ ref, from }) => from && ref.startsWith('refs/tags/'));
  const remotes = tags.length > 0 ? ((await repository.git(['remote'])).text.match(/.+/g) ?? []) : [];
  const env = { GIT_TERMINAL_PROMPT: '0', SSH_ASKPASS_REQUIRE: 'force', SSH_ASKPASS: 'false' };
  const answers = remotes.map(async (remote) => {
    const args = ['ls-remote', '--', remote, ...tags.map(({ ref }) => ref)];
    const answer = await run('git', args, { cwd: repository.root, env, timeout: patience }).catch(() => undefined);
    if (!answer) log.warn(`Cannot ask '${remote}' whether it has ${tags.map(({ ref }) => shortName(ref)).join(', ')}`);
    const lines = answer?.text.split('\n') ?? [];
    const found = tags.filter(({ ref, from }) => lines.includes(`${from}\t${ref}`));
    return found.map(({ ref }) => `the remote '${remote}' has the tag '${shortName(ref)}'`);
  });
  return (await Promise.all(answers)).flat();
}
