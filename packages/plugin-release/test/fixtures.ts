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
