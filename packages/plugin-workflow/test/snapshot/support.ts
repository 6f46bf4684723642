import type { Sandbox } from '../../../../test/support/sandbox.ts';

/** Enters a checkout as a job gets it: detached, one commit deep, with no tags and no identity. */
export function enterJob(box: Sandbox) {
  box.sh(`rm -rf ${box.root}/job; git init -q ${box.root}/job; origin=$PWD; cd ${box.root}/job
    git fetch -q --depth=1 "file://$origin" HEAD; git checkout -q FETCH_HEAD`);
  box.cd(`${box.root}/job`);
  Object.assign(box.env, { GIT_CONFIG_GLOBAL: '/dev/null', DEBEMAIL: undefined, DEBFULLNAME: undefined });
}

/** A builder that is much quicker than dpkg's. It leaves the tree's changelog and a list of its files. */
export const pretend = '--builder=cp debian/changelog ..; find . -type f | sort >../files';

export interface Printed {
  version: string;
  distribution: string;
  files: { name: string; path: string; sha256: string }[];
  builds: { version: string; distribution: string }[];
}

export async function snapshot(box: Sandbox, ...args: string[]) {
  box.sh(`rm -rf ${box.root}/out`);
  const { stdout, stderr } = await box.gbp('snapshot', '--json', `--output-dir=${box.root}/out`, ...args);
  const printed = JSON.parse(stdout) as Printed;
  const read = (name: string) => box.read(`${box.root}/out/${name}`);
  return { ...printed, names: printed.files.map(({ name }) => name), stderr, read };
}

/** Each file and directory, those of git too. */
export const everything = (box: Sandbox) => box.sh('find . -type f -exec sha1sum {} + -o -print | sort');
