import { expect, test } from 'vitest';
import { debianSite, putPackage } from './support/debian.ts';

test("a build sees the branches of all the checkout's remotes, though some names cannot stand side by side", async () => {
  const site = debianSite({ test: 'git branch --format="%(refname:short) %(subject)" >"$BOX/branches"' });
  const { box } = site;
  putPackage(site, 'app');
  const git = (...args: string[]) => box.git('-C', 'src/app', ...args);
  git('branch', '-m', 'debian/latest');
  const refs = [
    'heads/upstream',
    'remotes/origin/upstream/latest',
    'remotes/origin/debian',
    'remotes/origin/notes',
    'remotes/alioth/notes',
    'remotes/salsa/pristine-tar',
  ];
  for (const ref of refs) git('update-ref', `refs/${ref}`, git('commit-tree', '-m', ref, 'HEAD^{tree}'));

  await box.gbp('module', 'integrate', 'app');

  expect(box.read('branches').trimEnd().split('\n')).toEqual([
    'debian/latest Edit',
    'notes remotes/origin/notes',
    'pristine-tar remotes/salsa/pristine-tar',
    'upstream heads/upstream',
  ]);
});

test('submodules come from the checkout, so their remotes need not be reachable', async () => {
  const site = debianSite({ builder: 'cp vendor/text "$BOX/seen" && quick-builder' });
  const { box, commit } = site;
  box.git('init', '-q', 'vendor');
  box.write('vendor/text', 'vendored\n');
  commit('vendor');
  putPackage(site, 'app', { files: { 'debian/gbp.conf': '[DEFAULT]\nsubmodules = True\n' } });
  box.git('-C', 'src/app', '-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', '../../vendor');
  commit('src/app');
  box.sh('rm -rf vendor');

  await box.gbp('module', 'integrate', 'app');

  expect(box.read('seen')).toBe('vendored\n');
  expect(box.git('-C', 'src/app', 'status', '--porcelain')).toBe('');
});

test("a rebuild's changelog entry is in the name of whoever builds", async () => {
  const site = debianSite({ test: 'head -5 debian/changelog >"$BOX/entry"' });
  const { box } = site;
  putPackage(site, 'app');
  await box.gbp('module', 'integrate', 'app');
  Object.assign(box.env, { GIT_COMMITTER_NAME: 'Robot', GIT_COMMITTER_EMAIL: 'robot@example.org' });

  await site.release('app');

  expect(box.read('entry')).toMatch(/\* Built again as \d+-release\.\n\n -- Robot <robot@example.org> {2}/);
});
