import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const SUITE = 'bookworm';

/** Nearly every build needs these, and installing them in each test costs more than unpacking them. */
const EXTRA_PACKAGES = ['debhelper', 'fakeroot', 'git'];

const output = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: 'utf8' }).trim();

/** The machine's own source for Debian's archive, as a line of sources.list. */
function aptSource() {
  const format = ['--format', 'deb $(REPO_URI) $(RELEASE) main'];
  const [line] = output('apt-get', 'indextargets', ...format, 'Label: Debian', `Codename: ${SUITE}`).split('\n');
  if (!line) throw new Error(`apt has no source for Debian ${SUITE}; run apt-get update`);
  return line;
}

/** The machine's settings for reaching that source, such as a proxy. */
function aptSettings() {
  const settings = output('apt-config', 'dump', '--no-empty', 'Acquire').split('\n');
  return settings.filter((line) => /^Acquire::(https?::|Check-)/i.test(line));
}

/** sbuild's unshare mode needs subordinate ids. adduser gives them to every user but root. */
function grantSubordinateIds() {
  if (userInfo().uid !== 0 || /^root:/m.test(readFileSync('/etc/subuid', 'utf8'))) return;
  const range = '1000000-1065535';
  output('flock', '/etc/login.defs', 'usermod', '--add-subuids', range, '--add-subgids', range, 'root');
}

/**
 * The path of a buildd chroot of Debian 12 without Node, as a plain tarball that suits
 * `sbuild --chroot-mode=unshare --chroot=PATH`. The first call on a machine makes it, which takes minutes; others wait.
 */
export async function chrootTarball() {
  grantSubordinateIds();
  const recipe = [
    '--variant=buildd',
    `--include=${EXTRA_PACKAGES.join(',')}`,
    '--dpkgopt=force-unsafe-io',
    '--dpkgopt=path-exclude=/usr/share/doc/*',
    '--dpkgopt=path-exclude=/usr/share/locale/*',
    '--dpkgopt=path-exclude=/usr/share/man/*/*',
    '--skip=cleanup/apt/lists',
    ...aptSettings().map((setting) => `--aptopt=${setting}`),
  ];
  const source = aptSource();
  const key = createHash('sha256')
    .update([...recipe, source].join('\n'))
    .digest('hex')
    .slice(0, 8);
  // Not in the home directory, which sbuild's subordinate users and the tests' `nobody` may not enter.
  const cache = process.env.GBP_TEST_CACHE ?? `/var/tmp/gbp-ts-tests-${process.getuid?.()}`;
  const tarball = join(cache, `${SUITE}-${output('dpkg', '--print-architecture')}-${key}.tar`);
  mkdirSync(cache, { recursive: true, mode: 0o755 });
  const make = `tarball=$1 source=$2; shift 2
    [ -e "$tarball" ] && exit
    TMPDIR=/var/tmp mmdebstrap --quiet --format=tar "$@" ${SUITE} "$tarball.new" "$source"
    mv "$tarball.new" "$tarball"`;
  await promisify(execFile)('flock', [`${tarball}.lock`, 'sh', '-ec', make, 'sh', tarball, source, ...recipe]);
  return tarball;
}
