import type { Sandbox } from '@gbp-ts/core/testing';
import { createTarball, writePackaging } from './sandbox.ts';

interface SourcePackageOptions {
  readonly format?: string;
  /** Runs in upstream's tree before that is packed. */
  readonly upstream?: string;
  /** Runs in the package's tree before it is built. */
  readonly packaging?: string;
}

/** Builds a source package of `foo` in the sandbox's `pool`, with the changelog of those before, and returns its `.dsc`. */
export function createSourcePackage(box: Sandbox, version: string, options: SourcePackageOptions = {}) {
  const { format = '3.0 (quilt)', upstream = '', packaging = '' } = options;
  const plain = version.replace(/^\d+:/, '');
  const release = plain.replace(/-.*/, '');
  const [cwd, pool, orig] = [box.cwd, `${box.root}/pool`, `foo_${release}.orig.tar.gz`];
  const isNative = plain === release || format.includes('native');
  box.sh(`mkdir -p ${pool}; tar -C ${pool} -xf ${createTarball(box, release)}`);
  box.cd(`${pool}/foo-${release}`);
  box.sh(upstream || 'true');
  if (!isNative && !box.exists(`../${orig}`)) box.sh(`tar --sort=name -C .. -czf ../${orig} foo-${release}`);
  box.sh('rm -rf debian');
  writePackaging(box, { version });
  box.sh(`echo '${format}' >debian/source/format; sed -i 's/Test Maintainer/Earlier Maintainer/; s/00:00 +0000/00:00 -0300/' debian/changelog
    [ ! -f ../changelog ] || (echo; cat ../changelog) >>debian/changelog; cp debian/changelog ..
    ${packaging}
    dpkg-source -Zgzip -b .; rm -r "$PWD"`);
  box.cwd = cwd;
  return `${pool}/foo_${plain}.dsc`;
}
