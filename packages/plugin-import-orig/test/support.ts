import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { serve } from '../../../test/support/http.ts';
import { createPackage, createTarball, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

/** In the package foo 1.0-1, with foo-1.1.tar.gz in the sandbox's downloads. `change` edits its sources first. */
export function withRelease(change?: string, box = sandbox()) {
  createPackage(box);
  const tarball = createTarball(box, '1.1');
  if (change) box.sh(`cd ../../downloads/foo-1.1; ${change}; cd ..; tar --sort=name -czf foo-1.1.tar.gz foo-1.1`);
  return { box, tarball };
}

/** The repository and all that lies beside it. */
export const everything = (box: Sandbox) => `${box.snapshot()}\n${box.sh('ls -A ..')}`;

/** Expects a refusal that changes nothing, and returns what it said. */
export async function refusal(box: Sandbox, ...args: string[]) {
  const before = everything(box);
  const { output } = await box.gbpFails(...args);
  expect(everything(box)).toBe(before);
  return output;
}

export const filesOf = (box: Sandbox, revision: string) =>
  box.git('ls-tree', '-r', '--name-only', revision).split('\n');

export const commitAll = (box: Sandbox) => box.sh('git add -A; git commit -qm Change');

export const serveDirectory = (directory: string) =>
  serve(({ url = '' }, response) => {
    const path = join(directory, url.endsWith('/') ? `${url}index.html` : url.replace(/\?.*/, ''));
    if (path.endsWith('.html')) response.setHeader('content-type', 'text/html');
    if (existsSync(path)) response.end(readFileSync(path));
    else response.writeHead(404).end();
  });

/** Runs a command line on a terminal of its own, with `input` typed at it. */
export const onTerminal = (box: Sandbox, command: string, input = '') =>
  box.run('script', ['-qec', command, '/dev/null'], { input });

/** Writes a tar archive with entries that no file system would let tar pack: `[name, type, link target]`. */
export function craftTar(box: Sandbox, path: string, entries: string[][]) {
  box.write(
    join(box.root, 'craft.py'),
    `import io, json, sys, tarfile
with tarfile.open(sys.argv[1], 'w:gz') as tar:
    for name, kind, target in [(entry + ['0', ''][len(entry) - 1:]) for entry in json.loads(sys.argv[2])]:
        info = tarfile.TarInfo(name)
        info.type, info.linkname, info.size = kind.encode(), target, len(name) if kind == '0' else 0
        tar.addfile(info, io.BytesIO(name.encode()))
`,
  );
  box.sh(`python3 '${box.root}/craft.py' '${path}' '${JSON.stringify(entries)}'`);
}
