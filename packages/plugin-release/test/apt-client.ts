import type { Sandbox } from '../../../test/support/sandbox.ts';

/** Builds a package that holds one file, and returns its path. */
export function makeDeb(box: Sandbox, name: string, version: string, { content = version, architecture = 'all' } = {}) {
  const tree = `${box.root}/debs/${name}-${version}-${content}`;
  const fields = `Package: ${name}\nVersion: ${version}\nArchitecture: ${architecture}\n`;
  box.write(`${tree}/DEBIAN/control`, `${fields}Maintainer: A <a@example.org>\nDescription: Café\n`);
  box.write(`${tree}/usr/share/${name}/content`, content);
  box.sh(`chmod 755 '${tree}/DEBIAN'; dpkg-deb -Zgzip --root-owner-group -b '${tree}' '${tree}.deb'`);
  return `${tree}.deb`;
}

/** An apt with a root of its own, which trusts the sandbox's keys. Returns a runner of scripts in that root. */
export function aptClient(box: Sandbox, folder: string, suite = 'stable main') {
  const root = `${box.root}/client`;
  box.sh(`mkdir -p ${root}/{etc/apt/preferences.d,var/{lib/{apt/lists,dpkg},cache/apt,log/apt}}
    touch ${root}/var/lib/dpkg/status; gpg --export >${root}/key.gpg`);
  const source = `[signed-by=${root}/key.gpg] copy:${folder} ${suite}`;
  box.write(`${root}/etc/apt/sources.list`, `deb ${source}\ndeb-src ${source}\n`);
  box.write(
    `${root}/apt.conf`,
    `Dir "${root}"; APT::Sandbox::User "${box.sh('id -un')}";
    DPkg::Options { "--root=${root}"; "--force-not-root"; "--force-bad-path"; "--log=${root}/dpkg.log"; };\n`,
  );
  return (script: string) =>
    box.sh(`cd ${root}; export APT_CONFIG=${root}/apt.conf; rm -rf var/lib/apt/lists/*
      apt-get -qq update --error-on=any; ${script}`);
}
