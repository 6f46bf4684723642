import { expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { contextIn, sandbox } from '../../../test/support/sandbox.ts';
import { addToAptRepository, checkAptRepository } from '../src/api.ts';
import { aptClient, makeDeb } from './apt-client.ts';

test('apt-get installs from a signed repository that is filled side by side', async () => {
  const box = sandbox();
  makeKeys(box, 'one');
  const { context } = await contextIn(box);
  const repository = { folder: box.path('apt'), suite: 'stable', component: 'main', signing: {} };
  const debs = [
    makeDeb(box, 'foo', '1.0'),
    makeDeb(box, 'foo', '1:1.1~rc1'),
    makeDeb(box, 'bar', '2', { architecture: 's390x' }),
  ];
  box.write(
    'baz-1/debian/changelog',
    'baz (1) stable; urgency=low\n\n  * New.\n\n -- A <a@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n',
  );
  box.write('baz-1/debian/control', 'Source: baz\nMaintainer: A <a@example.org>\n\nPackage: baz\nArchitecture: all\n');
  box.sh('dpkg-source -b baz-1');
  await checkAptRepository(context, repository);
  await Promise.all([...debs, 'baz_1.dsc'].map((path) => addToAptRepository(context, repository, [path, 'other.txt'])));

  const apt = aptClient(box, repository.folder);
  expect(apt('apt-get -qq install foo=1.0 >&2; cat usr/share/foo/content')).toBe('1.0');
  expect(box.read('apt/dists/stable/main/binary-s390x/Packages')).toContain('bar_2_s390x.deb');
  await expect(
    addToAptRepository(context, repository, [makeDeb(box, 'foo', '1.0', { content: 'other' })]),
  ).rejects.toMatchObject({ code: 'published-file-differs' });

  box.sh('gpg --export-secret-keys >secret');
  await addToAptRepository(context, { ...repository, signing: { keyFile: box.path('secret') } }, debs);
  expect(apt('apt-get -qq upgrade >&2; apt-get -qq source -d baz >&2; ls baz*; cat usr/share/foo/content')).toBe(
    'baz_1.dsc\nbaz_1.tar.gz\n1:1.1~rc1',
  );
});

test("a missing key and another tool's suite are named at once", async () => {
  const box = sandbox();
  const { context } = await contextIn(box);
  box.write('apt/dists/stable/Release', '');
  const repository = { folder: box.path('apt'), suite: 'stable', component: 'main', signing: {} };
  await expect(checkAptRepository(context, repository)).rejects.toMatchObject({
    problems: [{ code: 'no-signing-key' }, { code: 'foreign-apt-repository' }],
  });
});
