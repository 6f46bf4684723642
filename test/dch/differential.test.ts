import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createPackage, debianSandbox, sandbox, type Sandbox } from '../support/sandbox.ts';
import { story, type Story } from './stories.ts';

// For a long run: DCH_STORIES=300 DCH_SEED=2 npx vitest run test/dch/differential.test.ts
const stories = fc.sample(story, {
  numRuns: Number(process.env.DCH_STORIES ?? 8),
  seed: Number(process.env.DCH_SEED ?? 1),
});

const undated = (text: string) => text.replace(/^( -- .*> {2})(?!Mon, 01 Jan 2024).*$/gm, '$1NOW');

function addCommits(box: Sandbox, { commits, merged }: Story['rounds'][number], number: () => string) {
  const add = ({ message, author, path }: (typeof commits)[number]) => {
    box.write(path, number());
    box.write('../message', message.replace(/@/g, number));
    box.sh(`git add ${path}; git commit -q --cleanup=verbatim -F ../message --author="${author}"`);
  };
  commits.forEach(add);
  for (const commit of merged) {
    box.git('checkout', '-qB', 'topic');
    add(commit);
    box.sh('git checkout -q master; git merge -q --no-ff --no-edit topic');
  }
}

/** Leaves out the options with which gbp is known to go wrong on this changelog. */
function withoutKnownFaults(options: string[], changelog: string): string[] {
  if (!changelog.includes('** SNAPSHOT')) return options;
  const kept = options.filter(
    (option) => !/^(-[DUNl]|--(distribution|urgency|nmu|qa|team|bpo|security|local))/.test(option),
  );
  return [...kept, '--no-multimaint'];
}

function setUp(box: Sandbox, { version, distribution, imported }: Story) {
  createPackage(box, { version, distribution });
  box.sh('git config user.name "Git Identity"; git config user.email git@example.org');
  if (!version.includes('-') || distribution === 'UNRELEASED') return;
  for (const upstream of imported) {
    box.sh(`git checkout -q upstream; echo new >>foo; git commit -qam 'New upstream version ${upstream}'
      git tag -am Upstream upstream/${upstream.replace('~', '_')}; git checkout -q master; git merge -q --no-edit upstream`);
  }
}

test.for(stories.map((one, index) => [index, one] as const))("story %i ends as with Debian's gbp", async ([, told]) => {
  const [ours, theirs] = [sandbox(), debianSandbox()];
  setUp(ours, told);
  theirs.cwd = ours.cwd;
  let counter = 100_000;
  for (const round of told.rounds) {
    addCommits(ours, round, () => String(++counter));
    const before = ours.read('debian/changelog');
    const args = ['dch', '--spawn-editor=never', ...withoutKnownFaults(round.options, before)];
    const play = async (box: Sandbox) => {
      box.write('debian/changelog', before);
      const { exitCode, output } = await box.run('gbp', args, { env: told.env });
      return { exitCode, output, changelog: undated(box.read('debian/changelog')) };
    };
    const [expected, actual] = [await play(theirs), await play(ours)];
    const details = [args.join(' '), JSON.stringify(told.env), before, expected.output, actual.output].join('\n');
    expect(actual.exitCode, details).toBe(expected.exitCode);
    // With no commit to list, gbp signs the entry again.
    if (actual.output.includes('No changes') && actual.changelog === undated(before)) {
      expect(expected.output, details).toContain('No changes');
      return;
    }
    expect(actual.changelog, details).toBe(expected.changelog);
    // After an import, gbp leaves an unreleased entry at the old upstream version.
    if (actual.exitCode !== 0 || (told.imported.length > 0 && !/^foo \((\d:)?(1\.1|2\.0|9)/.test(actual.changelog)))
      return;
    ours.git('commit', '-qam', 'Update the changelog');
  }
});
