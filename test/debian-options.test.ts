import { expect, test } from 'vitest';
import { createPackage, debianSandbox, sandbox } from './support/sandbox.ts';

/** The flags in the left column of a help page. Debian's wraps a long list of them onto a second line. */
function flagsOf(help: string) {
  const columns = help.match(/^ {2,4}-\S.*?(?= {2}|$)/gm) ?? [];
  return columns.flatMap((column) => column.match(/(?<=^\s*|, )--?[\w-]+/g) ?? []);
}

test("every option of every command of Debian's gbp is one of ours", async () => {
  const [ours, theirs] = [sandbox(), debianSandbox()];
  createPackage(theirs);
  const listed = (await theirs.gbp('list-cmds')).stdout.match(/(?<=^ +)[a-z-]+(?= - )/gm) ?? [];
  const commands = listed.filter((command) => !command.includes('rpm'));
  expect(commands.length).toBeGreaterThanOrEqual(16);
  for (const command of commands) {
    // Debian's import-dscs hands its options to import-dsc, and has no list of its own.
    const described = command === 'import-dscs' ? 'import-dsc' : command;
    const [page, wanted] = await Promise.all([ours.gbp(command, '--help'), theirs.gbp(described, '--help')]);
    const offered = ['-h', '--help', '--version', ...flagsOf(page.stdout)];
    const missing = flagsOf(wanted.stdout).filter((flag) => !offered.includes(flag));
    expect(flagsOf(wanted.stdout).length, command).toBeGreaterThan(4);
    expect.soft(missing, command).toEqual([]);
  }
});
