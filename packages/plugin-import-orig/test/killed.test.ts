import { expect, test } from 'vitest';
import { findProgram } from '@gbp-ts/core';
import { everything, withRelease } from './support.ts';

/** A git that kills its caller, or the whole group, before or after the first call with this subcommand. */
const killingGit = (subcommand: string, when: string, victim: string) => `#!/bin/bash
if [[ " $* " == *" ${subcommand} "* ]] && mkdir "$HOME/killed" 2>/dev/null; then
  ${when === 'after' ? `${findProgram('git')} "$@"` : ''}
  kill -KILL ${victim === 'group' ? '0' : '$PPID'}
  exit 1
fi
exec ${findProgram('git')} "$@"
`;

const state = (box) =>
  [
    everything(box),
    box.sh(
      'git status --porcelain; git fsck --no-dangling 2>&1; find .git "$TMPDIR" -name "*tmp*" -o -name "*.lock" -o -name "*crash*" -o -name journal',
    ),
  ].join('\n');

test('an import that is killed at any step is finished by running it again', async () => {
  const { box, tarball } = withRelease("echo '* text=auto' >.gitattributes");
  box.env.TMPDIR = `${box.root}/scratch`;
  box.sh('mkdir "$TMPDIR"; cp -a .. ../../start');
  const args = ['import-orig', '--pristine-tar', '--postimport=git version', tarball];
  await box.gbp(...args);
  const undisturbed = state(box);

  for (const [subcommand, when, victim] of [
    ['ls-tree', 'after', 'process'],
    ['mktree', 'after', 'group'],
    ['commit-tree', 'after', 'process'],
    ['update-ref', 'before', 'group'],
    ['update-ref', 'after', 'process'],
    ['read-tree -m', 'before', 'process'],
    ['read-tree -m', 'after', 'group'],
    ['version', 'before', 'group'],
  ]) {
    box.sh(`cd ${box.root}; rm -rf work home/killed; cp -a start work`);
    box.write(`${box.bin}/git`, killingGit(subcommand, when, victim), 0o755);
    expect((await box.run('gbp', args)).exitCode, subcommand).toBe(137);
    box.sh(`rm ${box.bin}/git`);
    await box.gbp(...args);
    expect(state(box), `${when} ${subcommand}`).toBe(undisturbed);
  }
});
