// Random commands, kills and edits, and then undoes. GBP_TEST_UNDO_RUNS and GBP_TEST_UNDO_SEED widen the search.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commitChange, createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

const { GBP_TEST_UNDO_RUNS: runs = '2', GBP_TEST_UNDO_SEED: seed = '1' } = process.env;

const commands = [
  'dch --ignore-branch',
  'dch --ignore-branch --commit -R --spawn-editor=never',
  'import-orig --no-interactive ../../downloads/foo-1.1.tar.gz',
  'import-orig --no-interactive --pristine-tar ../../downloads/foo-1.2.tar.gz',
  'pq import --force --ignore-new',
  'pq switch',
  'pq rebase',
  'pq export',
  'pq export --commit --drop',
  'pq drop',
  'tag --retag --ignore-new --ignore-branch',
  'export-orig',
  'undo',
];

/** `@` stands for a text that is written once. */
const edits = [
  'echo @ >>foo',
  'echo @ >>debian/changelog',
  'echo @ >doc/news-1.0.txt',
  'echo @ >>foo; git add foo; git show HEAD:foo >foo',
  'echo @ >>debian/changelog; git add debian/changelog',
  'echo @ >>src/numbers.txt; git commit -qm Mine src',
  'echo @ >>debian/rules; git stash -q',
  'rm -f ../foo_1.1.orig.tar.gz; echo @ >../foo_1.1.orig.tar.gz',
];

const moments = [
  ...['update-ref', 'read-tree', 'symbolic-ref', 'add', 'commit'].flatMap((name) => [
    `start git ${name} #1`,
    `end git ${name} #1`,
  ]),
  ...[1, 2, 3].flatMap((count) => [`rename #${count}`, `appendFile #${count + 2}`]),
];

const command = fc.record({
  command: fc.constantFrom(...commands),
  kill: fc.option(fc.constantFrom(...moments), { freq: 2, nil: undefined }),
});
const edit = fc.record({ edit: fc.constantFrom(...edits) });
const longestStory = 6;
const stories = <Action>(action: fc.Arbitrary<Action>) =>
  fc.sample(fc.array(action, { minLength: 4, maxLength: longestStory }), {
    seed: Number(seed),
    numRuns: Number(runs),
    unbiased: true,
  });

function prepare() {
  const box = sandbox();
  createPackage(box);
  for (const version of ['1.1', '1.2']) createTarball(box, version);
  box.sh(
    `git checkout -qb patch-queue/master; sed -i 1s/1/one/ src/numbers.txt; git commit -qam One; git checkout -q master`,
  );
  commitChange(box, 'Add notes');
  return box;
}

function runCommand(box: Sandbox, { command: line, kill }: { command: string; kill: string | undefined }) {
  const preload = `--require "${join(import.meta.dirname, 'support/faults/inject.cjs')}"`;
  const env = { FAULT: 'SIGKILL', FAULT_MOMENT: kill, FAULT_TRACE: join(box.root, 'trace'), NODE_OPTIONS: preload };
  return box.run('gbp', line.split(' '), kill ? { env } : {});
}

const state = (box: Sandbox) => box.snapshot().replace(/.*\trefs\/gbp\/undo\/.*\n/g, '') + box.sh('ls -A ..');
const collectGarbage =
  'git reflog expire --expire=now HEAD; git reflog expire --expire=now $(git for-each-ref --format="%(refname)" refs/heads); git gc -q --prune=now';

/** Goes in one direction for as long as there is something, and returns the number of steps. */
async function exhaust(box: Sandbox, direction: string, whenRefused: (output: string) => Promise<unknown>) {
  for (let steps = 0; steps <= 2 * longestStory; steps++) {
    const { exitCode, output } = await box.run('gbp', [direction]);
    if (/nothing-to-|undo-impossible|git-operation-unfinished/.test(output)) return steps;
    if (exitCode !== 0) await whenRefused(output);
  }
  throw new Error(`'gbp ${direction}' comes to no end:\n${(await box.gbp('undo', '--list')).output}`);
}

const fail = (output: string) => Promise.reject(new Error(output));

test.for(stories(command).map((story) => ({ story })))(
  'with no edits, the start and the end come back exactly: %#',
  async ({ story }) => {
    const box = prepare();
    const start = state(box);
    for (const action of story) await runCommand(box, action);
    // Any command deals with the last kill.
    await box.gbp('undo', '--list');
    const end = state(box);
    const steps = await exhaust(box, 'undo', fail);
    expect(state(box), JSON.stringify(story)).toBe(start);
    box.sh(collectGarbage);
    for (let step = 0; step < steps; step++) await box.gbp('redo');
    expect(state(box), JSON.stringify(story)).toBe(end);
  },
);

test.for(stories(fc.oneof(command, edit)).map((story) => ({ story })))(
  'nothing that the user wrote is ever lost: %#',
  async ({ story }) => {
    const box = prepare();
    const everything = async () =>
      (
        await box.run('bash', [
          '-c',
          `grep -rh written- .. --exclude-dir=objects; git grep -h --cached written-; git log --all -p -m; git stash list -p`,
        ])
      ).stdout;
    const found = async () => new Set((await everything()).match(/written-\d+/g));
    let written = new Set<string>();
    const requireAll = async () =>
      expect([...(await found())], JSON.stringify(story)).toEqual(expect.arrayContaining([...written]));

    for (const [position, action] of story.entries()) {
      if ('edit' in action) {
        // The user is free to overwrite their own work.
        await box.run('bash', ['-c', action.edit.replace('@', `written-${position}`)]);
        written = await found();
      } else {
        await runCommand(box, action);
        await requireAll();
      }
    }
    await box.gbp('undo', '--list');

    await exhaust(box, 'undo', async (output) => {
      expect(output).toContain('undo-refused');
      const before = state(box);
      await box.gbpFails('undo');
      expect(state(box)).toBe(before);
      await box.run('gbp', ['undo', '--force']).then(({ exitCode, output: said }) => expect(exitCode, said).toBe(0));
    });
    box.sh(collectGarbage);
    await requireAll();
  },
);
