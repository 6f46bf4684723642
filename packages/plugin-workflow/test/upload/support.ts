import { makeKeys } from '../../../../test/support/gpg.ts';
import { createPackage, sandbox, type PackageOptions, type Sandbox } from '../../../../test/support/sandbox.ts';

/** dput's default would be Debian's server, so a folder is made that too. Each upload adds a line to `sends`. */
export function prepareQueue(box: Sandbox) {
  const work = `${box.root}/work`;
  box.sh(`mkdir ${work}/queue; : >${work}/sends`);
  box.write(
    `${box.home}/.dput.cf`,
    `[DEFAULT]\ndefault_host_main = queue\n[queue]\nmethod = local\nincoming = ${work}/queue\n` +
      `post_upload_command = echo sent >>${work}/sends\n`,
  );
}

export const addRemote =
  'git init -q --bare ../remote.git; git remote add origin ../remote.git; git push -qu origin master';

/** A release that is yet to be tagged, with a key, a remote and a queue. */
export function readyToUpload(options?: PackageOptions) {
  const box = sandbox();
  createPackage(box, options);
  prepareQueue(box);
  makeKeys(box, 'maintainer');
  box.sh(`git tag -d $(git tag -l 'debian/*'); ${addRemote}
    gpg -q --batch --quick-add-uid maintainer@example.org 'Test Maintainer <maintainer@example.org>'`);
  return box;
}

export const sends = (box: Sandbox) => box.read('../sends').split('\n').length - 1;

export const codesOf = ({ stderr }: { stderr: string }) =>
  [...stderr.matchAll(/\[([a-z\d-]+)\]$/gm)].map(([, code]) => code);

/** A script that commits a patch, which stays applied only if `applied` is set. */
export const addPatch = (applied = false) => `mkdir -p debian/patches; sed -i s/^5$/five/ src/numbers.txt
  git diff >debian/patches/five; echo five >debian/patches/series; ${applied ? '' : 'git checkout -q src'}
  git add .; git commit -qm Patch`;

export const newEntry = (version: string, distribution = 'unstable') =>
  `{ sed -e '1s/(.*) [^;]*/(${version}) ${distribution}/' -e '/^ -- /q' debian/changelog; echo; cat debian/changelog; } >../new
  mv ../new debian/changelog; git commit -qam Release`;
