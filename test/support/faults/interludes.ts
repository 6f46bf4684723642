import type { Sandbox } from '../sandbox.ts';

const mine = 'written between the runs';

/** Ordinary git work between a kill and the next run. Any of it may fail, as on a lock that the kill left. */
export const interludes: Record<string, { readonly script: string; readonly keepsResult?: true }> = {
  gc: { script: 'git status; git gc -q --prune=now', keepsResult: true },
  push: {
    script: 'git init -q --bare ~/up.git; git remote add up ~/up.git; git push -q --all up; git push -q --tags up',
  },
  commit: { script: `echo ${mine} >mine; git add mine; git commit -qm Mine mine` },
  stage: { script: `echo ${mine} >>debian/changelog; git add debian/changelog; echo ${mine} >>foo` },
  stash: { script: `echo ${mine} >>foo; git stash -u` },
  switch: { script: `git checkout -qb topic; echo ${mine} >>foo; git commit -qam Topic; git checkout -q upstream` },
  prune: { script: 'git reflog expire --expire=now --all; git gc -q --prune=now' },
};

/**
 * Does the work, and then runs another command, which must take nothing back. What it returns checks, after the killed
 * command has run again, that nothing which the user wrote or pushed is gone.
 * @param mayRescue The command is one that discards edits, so a copy among the rescued files is enough.
 */
export async function runInterlude(box: Sandbox, name: string, mayRescue = false) {
  const sh = async (script: string) => (await box.run('bash', ['-c', script])).stdout.trim();
  const tips = `git for-each-ref --format='%(objectname) %(refname)' refs/heads refs/tags`;
  const movedBack = (list: string) =>
    sh(
      `while read -r id ref; do [ -z "$id" ] || git merge-base --is-ancestor $id $ref || echo $ref; done <<<'${list}'`,
    );
  const places = `grep -rl '${mine}' . --exclude-dir=.git; git grep --cached -l '${mine}'; git log --all --format=%s -m -S'${mine}'`;

  await sh(interludes[name].script);
  const [before, written, wereHere] = [await sh(tips), await sh(places), await sh(`git -C ~/up.git ${tips.slice(4)}`)];
  const other = await box.run('gbp', ['undo', '--list'], { env: { GBP_TRUST_PLUGINS: 'all' } });
  const problems = other.exitCode === 0 ? [] : [`Another command failed: ${other.output}`];
  const takenBack = await movedBack(before);
  if (takenBack) problems.push(`Another command took back ${takenBack}`);
  if ((await sh(places)) !== written) problems.push("Another command touched the user's work");

  return async () => {
    const lost = await movedBack(wereHere.replace(/.*(patch-queue|gbp-update).*/g, ''));
    const isRescued = mayRescue && (await sh(`grep -rl '${mine}' .git/gbp/rescued`)) !== '';
    const isGone = written !== '' && !isRescued && (await sh(places)) === '';
    return [
      ...problems,
      ...(lost ? [`What was pushed is gone from ${lost}`] : []),
      ...(isGone ? ["The user's work is gone"] : []),
    ];
  };
}
