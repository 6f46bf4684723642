import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

export const makefile = `release:
\techo "$$_RELEASE_MODE $$_RELEASE_VERSION [$$_SNAP_MODE] [$$LEAK]" >built
dist:
\ttar --mtime=2024-01-01 -czf foo-$$(cat VERSION).tar.gz --transform 's,^,foo-1/,' Makefile NEWS
`;

export function writeSources(box: Sandbox, folder: string, rules = makefile) {
  box.write(`${folder}/Makefile`, rules);
  box.write(`${folder}/VERSION`, '1.2\n');
  box.write(`${folder}/NEWS`, '======\nNewest notes\n======\nOlder notes\n');
}

/** Enters the git repository `foo`, whose makefile has the targets `release` and `dist`. */
export function project(rules = makefile) {
  const box = sandbox();
  writeSources(box, 'foo', rules);
  box.cd('foo');
  box.sh('git init -q; git add .; git commit -qm Start');
  return box;
}

export function commit(box: Sandbox, files: Record<string, string>, repository = '.') {
  for (const [path, content] of Object.entries(files)) box.write(path, content);
  box.sh(`cd ${repository}; git add .; git commit -qm Change`);
}

/** Writes `~/.release.conf`, in which `@/` stands for the folder that holds the repository. */
export function configure(box: Sandbox, text: string) {
  box.write(`${box.home}/.release.conf`, text.replace(/^ +/gm, '').replaceAll('@/', `${box.root}/work/`));
}

/** A mail program that appends each message to a file. Returns a reader of that file. */
export function mailer(box: Sandbox) {
  box.write(`${box.root}/mails`, '');
  box.write(`${box.bin}/mailer`, `#!/bin/sh\ncat >>'${box.root}/mails'\n`, 0o755);
  return () => box.read(`${box.root}/mails`);
}

/** Every path below a folder, with what links point to. */
export const listing = (box: Sandbox, folder: string) =>
  box.sh(`cd '${folder}'; find . -mindepth 1 -printf '%P %l\\n' | sed 's/ $//' | LC_ALL=C sort`).split('\n');

export const release = (box: Sandbox, line: string, ...more: string[]) =>
  box.gbp('release', ...line.split(' '), ...more);

export const refusal = async (box: Sandbox, line: string, ...more: string[]) =>
  (await box.gbpFails('release', ...line.split(' '), ...more)).output;

/** Gives the repository the remote `origin`, which has its commits. */
export function withOrigin(box: Sandbox) {
  box.sh('git clone -q --bare . ../origin.git; git remote add origin ../origin.git; git push -qu origin master');
  return box;
}

/** Enters the git repository `foo`, which has these files alone. */
export function projectOf(files: Record<string, string>) {
  const box = sandbox();
  box.sh('git init -q foo');
  box.cd('foo');
  commit(box, files);
  return box;
}

/**
 * Makes the process fail or die at a rename, by which every change shows. `FAULT` is `fail STEP` for all from the
 * start of that step, or `kill N` for the Nth of the run.
 */
export function withFaults(box: Sandbox) {
  box.write(
    `${box.root}/fault.cjs`,
    `const fs = require('node:fs'), { renameSync } = fs, [kind, at] = process.env.FAULT.split(' ');
    let count = 0;
    fs.renameSync = (from, to) => {
      if (kind === 'kill' && ++count === Number(at)) process.kill(process.pid, 'SIGKILL');
      const isProgress = to.endsWith('progress.json'), next = isProgress && JSON.parse(fs.readFileSync(from)).current;
      if (kind === 'fail' && count) throw Object.assign(new Error('Disk full'), { syscall: 'rename' });
      if (kind === 'fail' && !count && next?.name?.split(" ")[0] === at) count = 1;
      renameSync(from, to);
    };`,
  );
  return (fault: string, line: string) =>
    box.run('gbp', ['release', ...line.split(' ')], {
      env: { FAULT: fault, NODE_OPTIONS: `-r ${box.root}/fault.cjs` },
    });
}
