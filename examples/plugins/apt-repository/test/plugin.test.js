import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { createPackage, Sandbox } from '@gbp-ts/core/testing';

test('apt-get reads the signed repository that two releases fill', async (t) => {
  const box = new Sandbox();
  t.after(() => {
    box.sh('gpgconf --kill gpg-agent');
    box.dispose();
  });
  box.usePlugin(dirname(import.meta.dirname));
  const [repository, client] = [box.path('apt'), box.path('client')];
  box.write(`${box.home}/.release.conf`, `[DEFAULT]\napt-repository: ${repository}\napt-key: maintainer@example.org\n`);
  box.sh("gpg -q --batch --passphrase '' --quick-gen-key maintainer@example.org ed25519 sign; gpg --export >key.gpg");
  box.write('client/etc/apt/sources.list', `deb [signed-by=${box.path('key.gpg')}] file:${repository} ./\n`);
  box.write('client/apt.conf', `Dir "${client}";\nAPT::Sandbox::User "${box.sh('id -un')}";\n`);

  createPackage(box, { version: '1.0' });
  box.write('Makefile', 'release:\n\tdebian/rules binary\n\tmkdir dist\n\tmv ../*.deb dist\n');
  box.sh('git add Makefile; git commit -qm "Add the release target"');
  assert.match((await box.gbp('release', 'create', '--dry-run', '1.0')).output, /add the Debian packages/);
  assert.ok(!box.exists(repository));
  await box.gbp('release', 'create', '1.0');
  box.sh('sed -i s/1.0/1.1/ debian/changelog; git commit -qam "Start 1.1"');
  await box.gbp('release', 'create', '1.1');

  box.cd(client);
  box.env.APT_CONFIG = box.path('apt.conf');
  box.sh('mkdir -p var/lib/apt/lists var/cache/apt; apt-get update --error-on=any; apt-get download foo foo=1.0');
  assert.equal(box.sh('dpkg-deb -f foo_1.0_all.deb Version'), '1.0');
  assert.equal(box.sh('apt-get download foo; dpkg-deb -f foo_1.1_all.deb Version'), '1.1');
});
