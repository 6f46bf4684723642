import { expect } from 'vitest';
import { createPackage, createTarball, sandbox, type Sandbox } from '../../../../test/support/sandbox.ts';

export const numbers = 'src/numbers.txt';

/** Commits a patch with what the script does to the patched sources. */
export function addPatch(
  box: Sandbox,
  name: string,
  script: string,
  header = `Description: ${name}\nForwarded: no\n\n`,
) {
  box.write(`debian/patches/${name}`, header);
  box.sh(`touch debian/patches/series; git add debian; git commit -qm 'Add ${name}'
    for patch in $(cat debian/patches/series); do patch -sp1 <debian/patches/$patch; done
    git add -A; ${script}; git add -AN; git diff --no-renames >../diff; git reset -q --hard
    cat ../diff >>debian/patches/${name}; echo ${name} >>debian/patches/series; git commit -qa --amend --no-edit`);
}

export const spell = (line: number, word: string) => `sed -i 's/^${line}$/${word}/' ${numbers}`;

/** A package with `five.patch` and `twenty.patch`. */
export function patchedPackage(box = sandbox()) {
  createPackage(box);
  addPatch(box, 'five.patch', spell(5, 'five'));
  addPatch(box, 'twenty.patch', spell(20, 'twenty'));
  return box;
}

/** The tarball of a release, after the script has run in its sources. */
export function release(box: Sandbox, script = ':', version = '1.1') {
  const tarball = createTarball(box, version);
  box.sh(`cd "${box.root}/downloads/foo-${version}"; ${script}; cd ..; tar -czf "${tarball}" foo-${version}`);
  return tarball;
}

export async function update(box: Sandbox, ...args: string[]) {
  const { stdout, output, exitCode } = await box.run('gbp', ['update', '--json', ...args]);
  if (!stdout) throw new Error(output);
  const result = JSON.parse(stdout);
  const fates = Object.fromEntries(
    result.patches.map(({ name, fate, reason }: Record<string, string>) => [name, reason ? `${fate} ${reason}` : fate]),
  );
  return { ...result, fates, output, exitCode };
}

/** Some lines of a file, once dpkg-source has applied the series. */
export const patched = (box: Sandbox, lines: string, file = numbers) =>
  box.sh(`copy=$(mktemp -d -p "$HOME"); git archive HEAD | tar -xC "$copy"; cd "$copy"
    dpkg-source --before-build . >&2; sed -n '${lines}' ${file} | xargs`);

export function expectSettled(box: Sandbox, version = '1.1-1') {
  expect(box.sh("git branch --show-current; git status --porcelain; git branch --list 'gbp-update/*'")).toBe('master');
  expect(box.read('debian/changelog')).toContain(`foo (${version}) UNRELEASED;`);
  expect(box.exists('.git/gbp-update.json')).toBe(false);
}

export const bullets = (box: Sandbox) =>
  box
    .read('debian/changelog')
    .split('\n -- ')[0]
    ?.match(/(?<=^ {2}\* ).*/gm);

export const fingerprint = (box: Sandbox) => box.snapshot().replace(/^.*\trefs\/gbp\/.*\n/gm, '');

/** Makes both patches of `patchedPackage` conflict. */
export const bothSpelt = `${spell(5, 'V')}; ${spell(20, 'XX')}`;

export const resolve = (word: string) => `sed -i '/^<<<<<<</,/^>>>>>>>/c ${word}' ${numbers}; git add ${numbers}`;
