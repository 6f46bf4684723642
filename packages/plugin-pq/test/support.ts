import { createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

export const mailHeader = (subject: string) =>
  `From: Patch Author <author@example.org>\nDate: Mon, 1 Jan 2024 00:00:00 +0100\nSubject: ${subject}\n\n---\n`;

export function commitAll(box: Sandbox, message: string) {
  box.sh('git add -A');
  box.git('commit', '-qm', message);
}

export function listPatch(box: Sandbox, name: string, content: string | Buffer, seriesLine = name) {
  box.write(`debian/patches/${name}`, content);
  const series = 'debian/patches/series';
  box.write(series, `${box.exists(series) ? box.read(series) : ''}${seriesLine}\n`);
}

/** A diff that spells out one line of `src/numbers.txt`. */
export function numberDiff(line: number, word: string) {
  const hunk = `@@ -${line - 1},3 +${line - 1},3 @@\n ${line - 1}\n-${line}\n+${word}\n ${line + 1}\n`;
  return `--- a/src/numbers.txt\n+++ b/src/numbers.txt\n${hunk}`;
}

export function plainPackage(box = sandbox()) {
  createPackage(box);
  return box;
}

/** A package with the patches `five.patch` and `topic/twenty.patch`. */
export function patchedPackage(box = sandbox()) {
  createPackage(box);
  listPatch(box, 'five.patch', mailHeader('Spell five') + numberDiff(5, 'five'));
  listPatch(box, 'topic/twenty.patch', mailHeader('Spell twenty') + numberDiff(20, 'twenty'));
  commitAll(box, 'Add patches');
  return box;
}

/** The tree that dpkg-source makes of the checked-out commit by applying its series. */
export function treeByDpkg(box: Sandbox) {
  return box.sh(`copy=$(mktemp -d -p "$HOME"); git clone -q . "$copy"; cd "$copy"
    dpkg-source --before-build . >&2; rm -rf .pc; git add -Af; git commit -qm Patched
    cd - >&2; git fetch -q "$copy"; git rev-parse 'FETCH_HEAD^{tree}'`);
}

export const status = (box: Sandbox) => box.git('status', '--porcelain', '--untracked-files=all');
export const branch = (box: Sandbox) => box.git('branch', '--show-current');
export const series = (box: Sandbox) => box.read('debian/patches/series');
