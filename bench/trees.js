// Real source trees, from Debian's glibc-source.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

const cache = join(tmpdir(), `gbp-ts-bench-${userInfo().uid}`);

/** The parts of glibc in each tree: some 1,400 files, and all 20,300. */
const parts = { small: ['iconvdata', 'libio', 'nptl', 'resolv'], large: ['.'] };

/** The path of `foo-1.1.tar.EXTENSION`, made on first use. `size` is 'small' or 'large'. */
export function realTarball(size, extension = 'gz') {
  const directory = join(cache, size);
  const tarball = join(directory, `foo-1.1.tar.${extension}`);
  if (existsSync(tarball)) return tarball;
  mkdirSync(join(directory, 'foo-1.1'), { recursive: true });
  const members = parts[size].map((part) => (part === '.' ? '' : `'glibc-*/${part}'`)).join(' ');
  const script = `
    tar -xf /usr/src/glibc/glibc-*.tar.xz -C foo-1.1 --strip-components=1 --wildcards --no-wildcards-match-slash ${members}
    tar --sort=name -caf partial.tar.${extension} foo-1.1 && rm -r foo-1.1`;
  execFileSync('sh', ['-ec', script], { cwd: directory, stdio: 'inherit' });
  renameSync(join(directory, `partial.tar.${extension}`), tarball);
  return tarball;
}
