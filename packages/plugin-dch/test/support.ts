import {
  commitChange,
  createPackage,
  sandbox,
  type PackageOptions,
  type Sandbox,
} from '../../../test/support/sandbox.ts';

export { commitChange };

export const one = 'Dev One <one@example.org>';
export const two = 'Dév Twö <two@example.org>';

/** A released package, and a commit for each message. */
export function changed(messages: readonly string[] = ['Fix the build'], options?: PackageOptions) {
  const box = sandbox();
  createPackage(box, options);
  for (const message of messages) commitChange(box, message);
  return box;
}

const topEntry = (box: Sandbox) =>
  box
    .read('debian/changelog')
    .split(/(?<=^ -- .*)\n/m)[0]
    .split('\n');

export const heading = (box: Sandbox) => topEntry(box)[0];
export const version = (box: Sandbox) => /\((.*?)\)/.exec(heading(box))?.[1];
export const changes = (box: Sandbox) => topEntry(box).slice(2, -2);
export const trailer = (box: Sandbox) => topEntry(box).at(-1);

/** Checks that the command fails and changes nothing, and returns what it said. */
export async function refusal(box: Sandbox, ...args: string[]) {
  const before = box.snapshot();
  const { stderr } = await box.gbpFails('dch', ...args);
  if (box.snapshot() !== before) throw new Error(`gbp dch ${args.join(' ')} changed something`);
  return stderr;
}

/** Commits a release on the upstream branch, tags it and merges it. */
export function importUpstream(box: Sandbox, release: string, vcsTag?: string) {
  box.sh(`git checkout -q upstream
    ${vcsTag ? `git merge -q --no-ff --no-commit -s ours ${vcsTag}` : ''}
    echo ${release} >>foo; git commit -qam 'New upstream version ${release}'; git tag -am Upstream upstream/${release}
    git checkout -q master; git merge -q --no-edit upstream`);
}
