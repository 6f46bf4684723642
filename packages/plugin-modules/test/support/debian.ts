import { site, type Site } from './site.ts';

export interface PackageOptions {
  version?: string;
  buildDepends?: string;
  /** By name, each binary package's further fields. */
  binaries?: Record<string, string>;
  files?: Record<string, string>;
}

export const changelog = (name: string, version: string) =>
  `${name} (${version}) bookworm; urgency=medium\n\n  * Release.\n\n` +
  ' -- Test Maintainer <maintainer@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n';

/** Makes or changes the checkout `src/NAME`. */
export function putPackage({ box, commit }: Site, name: string, options: PackageOptions = {}) {
  const { version = '1.0', buildDepends, binaries = { [name]: '' }, files } = options;
  const source = [
    `Source: ${name}\nSection: misc\nPriority: optional\nRules-Requires-Root: no\n`,
    'Maintainer: Test Maintainer <maintainer@example.org>\n',
    buildDepends ? `Build-Depends: ${buildDepends}\n` : '',
  ];
  const packages = Object.entries(binaries).map(([binary, fields]) => {
    const architecture = fields.includes('Architecture') ? '' : 'Architecture: any\n';
    return `\nPackage: ${binary}\n${architecture}${fields && `${fields}\n`}Description: part of ${name}\n`;
  });
  const all = {
    'debian/control': [...source, ...packages].join(''),
    'debian/changelog': changelog(name, version),
    'debian/source/format': version.includes('-') ? '3.0 (quilt)\n' : '3.0 (native)\n',
    ...files,
  };
  if (!box.exists(`src/${name}`)) box.git('init', '-q', '--template=', `src/${name}`);
  for (const [file, content] of Object.entries(all))
    box.write(`src/${name}/${file}`, content, file === 'debian/rules' ? 0o755 : undefined);
  commit(`src/${name}`);
}

/** A builder that takes no time: one package, which lists those that the build was given. A file `fail` stops it. */
const quickBuilder = String.raw`#!/bin/sh -e
echo $GBP_MODULE >>"$BOX/builds"; echo "Compiling $GBP_MODULE"; test ! -e fail
name=$GBP_MODULE; version=$(sed '1!d; s/.*(\(.*\)).*/\1/' debian/changelog); deb=$name"_"$version"_all.deb"
mkdir -p tree/DEBIAN tree/usr/share/$name; chmod 755 tree/DEBIAN; ls "$GBP_EXTRA_PACKAGES" >tree/usr/share/$name/given
printf 'Package: %s\nVersion: %s\nArchitecture: all\nMaintainer: A <a@example.org>\nDescription: x\n' $name $version >tree/DEBIAN/control
dpkg-deb -Znone --root-owner-group -b tree ../$deb >/dev/null
printf 'Source: %s\nVersion: %s\nFiles:\n 0 0 misc optional %s\n' $name $version $deb >../$name"_"$version"_all.changes"
`;

/** A site whose modules are the checkouts in `src`. */
export function debianSite(paths: Record<string, string> = {}) {
  const made = site({ checkouts: '$BOX/src', builder: 'quick-builder', ...paths });
  made.box.write(`${made.box.bin}/quick-builder`, quickBuilder, 0o755);
  return made;
}
