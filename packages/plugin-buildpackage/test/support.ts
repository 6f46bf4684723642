import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '@gbp-ts/core';
import { createPackage, sandbox, type PackageOptions, type Sandbox } from '../../../test/support/sandbox.ts';

export * from '../../../test/support/sandbox.ts';

export const area = '--git-export-dir=../area';
export const noBuilder = '--git-builder=true';

export function packageBox(options?: PackageOptions) {
  const box = sandbox();
  createPackage(box, options);
  return box;
}

/** Version 1.0-1, not yet tagged. */
export function untaggedBox() {
  const box = packageBox();
  box.git('tag', '-d', 'debian/1.0-1');
  return box;
}

/** The builder is `true` unless the arguments name another. */
export const build = (box: Sandbox, ...args: string[]) => box.gbp('buildpackage', noBuilder, ...args);
export const buildFails = (box: Sandbox, ...args: string[]) => box.gbpFails('buildpackage', noBuilder, ...args);

export function configure(box: Sandbox, settings: string) {
  box.write('debian/gbp.conf', `[DEFAULT]\n${settings}\n`);
  box.sh('git add debian; git commit -qm Configure');
}

export function addPatch(box: Sandbox) {
  box.sh(`mkdir -p debian/patches; echo '# patched' >>foo
    { echo 'Description: Add a comment'; git diff; } >debian/patches/comment.patch; git checkout foo
    echo comment.patch >debian/patches/series; git add debian; git commit -qm 'Add a patch'`);
}

/** A program that records its arguments, one to a line, and its environment. */
export function standIn(box: Sandbox, name: string, script = '') {
  const record = join(box.root, name);
  const text = `#!/bin/sh\nprintf '%s\\n' "$@" >'${record}.args'\nenv >'${record}.env'\n${script}\n`;
  box.write(join(box.bin, name), text, 0o755);
  const lines = (suffix: string) => box.read(`${record}.${suffix}`).split('\n').slice(0, -1);
  return { args: () => lines('args'), env: () => lines('env'), ran: () => box.exists(`${record}.args`) };
}

/** Leaves on PATH only what gbp itself needs. */
export function bareMachine(box: Sandbox) {
  symlinkSync(process.execPath, join(box.bin, 'node'));
  for (const name of ['git', 'gzip', 'tar', 'env', 'bash']) symlinkSync(findProgram(name)!, join(box.bin, name));
  box.env.PATH = box.bin;
}

/** A builder that leaves `started` and then waits until `finish` exists. */
export function slowBuilder(box: Sandbox) {
  const [started, finish] = [join(box.root, 'started'), join(box.root, 'finish')];
  return {
    option: `--git-builder=touch ${started}; until [ -e ${finish} ]; do sleep 0.02; done; test -f foo`,
    started: async () => {
      while (!box.exists(started)) await new Promise((wake) => setTimeout(wake, 20));
    },
    finish: () => box.write(finish, ''),
  };
}
