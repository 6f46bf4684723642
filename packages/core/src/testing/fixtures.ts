import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { quoteShell } from '../text/shell.ts';
import { parseVersion, versionToTag } from '../version/index.ts';
import type { Sandbox } from './sandbox.ts';

export interface PackageOptions {
  /** `1.0-1` unless given. A version with no revision makes a native package. */
  readonly version?: string;
  readonly distribution?: string;
}

const maintainer = 'Test Maintainer <maintainer@example.org>';

const control = `Source: foo
Section: misc
Priority: optional
Maintainer: ${maintainer}
Rules-Requires-Root: no

Package: foo
Architecture: all
Description: greeting for tests
 It prints its version.
`;

const rules = `#!/usr/bin/make -f
build build-arch build-indep binary-arch:
clean:
\trm -rf debian/tmp debian/files
binary binary-indep:
\tinstall -D foo debian/tmp/usr/bin/foo
\tinstall -d debian/tmp/DEBIAN
\tdpkg-gencontrol
\tdpkg-deb --root-owner-group --build debian/tmp ..
`;

function writeSources(box: Sandbox, directory: string, version: string): void {
  box.write(join(directory, 'foo'), `#!/bin/sh\necho "foo ${version}"\n`, 0o755);
  box.write(
    join(directory, 'src/numbers.txt'),
    Array.from({ length: 30 }, (_, line) => `${String(line + 1)}\n`).join(''),
  );
  box.write(join(directory, `doc/news-${version}.txt`), `News of ${version}\n`);
}

/** Writes a `debian/` for the package `foo` that builds with dpkg-dev alone. */
export function writePackaging(
  box: Sandbox,
  { version = '1.0-1', distribution = 'unstable' }: PackageOptions = {},
): void {
  const trailer = ` -- ${maintainer}  Mon, 01 Jan 2024 00:00:00 +0000`;
  box.write(
    'debian/changelog',
    `foo (${version}) ${distribution}; urgency=medium\n\n  * Initial release.\n\n${trailer}\n`,
  );
  box.write('debian/control', control);
  box.write('debian/rules', rules, 0o755);
  box.write('debian/source/format', parseVersion(version).revision ? '3.0 (quilt)\n' : '3.0 (native)\n');
}

/** Makes the repository `foo`, with a released and tagged package in gbp's default layout, and enters it. */
export function createPackage(box: Sandbox, options: PackageOptions = {}): void {
  const { version = '1.0-1' } = options;
  const { upstream, revision } = parseVersion(version);
  const tag = (format: string, name: string): string =>
    `git tag -am ${quoteShell(name)} ${quoteShell(versionToTag(format, name))}`;
  writeSources(box, 'foo', upstream);
  box.cd('foo');
  writePackaging(box, options);
  const upstreamHistory = `git add foo src doc; git commit -qm 'New upstream version ${upstream}'; git branch upstream`;
  box.sh(`git init -q
    ${revision ? `${upstreamHistory}; ${tag('upstream/%(version)s', upstream)}` : ''}
    git add .; git commit -qm 'Add the packaging'; ${tag('debian/%(version)s', version)}`);
}

/** Packs a release of `foo` in the sandbox's `downloads`, beside its unpacked tree, and returns the tarball's path. */
export function createTarball(box: Sandbox, version: string, extension = 'tar.gz'): string {
  const directory = join(box.root, 'downloads');
  const tarball = join(directory, `foo-${version}.${extension}`);
  mkdirSync(directory, { recursive: true });
  writeSources(box, join(directory, `foo-${version}`), version);
  const paths = [tarball, '-C', directory, `foo-${version}`].map(quoteShell).join(' ');
  box.sh(`tar --sort=name --mtime=@1700000000 --owner=0 --group=0 -caf ${paths}`);
  return tarball;
}

/** Commits a small change under `debian/`. */
export function commitChange(box: Sandbox, message: string, author = maintainer): void {
  const commit = `git commit -q -m ${quoteShell(message)} --author=${quoteShell(author)}`;
  box.sh(`mkdir -p debian; echo change >>debian/notes; git add debian/notes; ${commit}`);
}
