import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createPackage, createTarball, sandbox, type Sandbox } from './sandbox.ts';

export const checkout = join(import.meta.dirname, '..', '..');

/** Lets npm in a sandbox use the settings and cache of whoever runs the tests. */
export function npmEnvironment() {
  const setting = (name: string) => execFileSync('npm', ['config', 'get', name], { encoding: 'utf8' }).trim();
  const inherited = Object.entries(process.env).filter(([name]) =>
    /^(npm_config_(registry|cafile)|node_extra_ca_certs|(https?|no)_proxy)$/i.test(name),
  );
  const paths = { npm_config_cache: setting('cache'), npm_config_userconfig: setting('userconfig') };
  return { ...Object.fromEntries(inherited), ...paths, npm_config_prefer_offline: 'true' };
}

/** Commits the checkout's files, as they are now, to a new repository `gbp-ts`. */
export function commitCheckout(box: Sandbox) {
  box.sh(`git init -q -b main gbp-ts
    git -C '${checkout}' ls-files -coz --exclude-standard | tar -C '${checkout}' --null --ignore-failed-read -T - -c | tar -xC gbp-ts
    git -C gbp-ts add .; git -C gbp-ts commit -qm Snapshot`);
}

/** A sandbox whose PATH has nothing of the checkout, but has `~/.local/bin`. */
export function bareSandbox() {
  const box = sandbox();
  const outside = (process.env.PATH ?? '').split(':').filter((directory) => !directory.includes('node_modules'));
  box.env.PATH = [`${box.home}/.local/bin`, ...outside].join(':');
  return box;
}

/** Runs a script as a user who is not root, and expects success. Root hands the sandbox to `nobody` meanwhile. */
export async function runAsUser(box: Sandbox, script: string) {
  const isRoot = process.getuid?.() === 0;
  const become = isRoot ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
  if (isRoot) box.sh(`chown -R 65534:65534 ${box.root}`);
  const { exitCode, output, stdout } = await box.run('env', [...become, 'bash', '-ec', script]);
  if (isRoot) box.sh(`chown -R 0:0 ${box.root}`);
  expect(exitCode, output).toBe(0);
  return stdout;
}

/** Imports, releases, builds and tags with the `gbp-ts` on PATH, with a TypeScript plugin loaded. */
export async function expectMainJob(box: Sandbox) {
  createPackage(box);
  box.write(
    `${box.home}/mark.ts`,
    `import { parseVersion } from '@gbp-ts/core/version';
    const hooks: object = { 'buildpackage:posttag': (tag, { log }) => log.print(\`upstream \${parseVersion(tag.version).upstream}\`) };
    export default { name: 'mark', apiVersion: 1, hooks };`,
  );
  box.usePlugin('./mark.ts');
  const printed = await runAsUser(
    box,
    `gbp-ts import-orig --pristine-tar ${createTarball(box, '1.1')}
    gbp-ts dch --snapshot
    gbp-ts dch --release --commit
    gbp-ts buildpackage --git-tag --git-export-dir=../build-area --git-builder=dpkg-buildpackage -us -uc -d`,
  );
  expect(printed).toContain('upstream 1.1\n');
  expect(box.sh('dpkg-deb -f ../build-area/foo_1.1-1_all.deb Version; git describe')).toBe('1.1-1\ndebian/1.1-1');
}
