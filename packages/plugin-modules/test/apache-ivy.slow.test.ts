import { expect, test } from 'vitest';
import { apacheIvy, dependency, ivyFile, putRevision } from './support/ivy.ts';
import { site } from './support/site.ts';

test('we build on what Apache Ivy published, and it resolves what we published', async () => {
  const { box, module, release, refused, text, json } = site();
  putRevision(box, 'deep', '1.0');
  box.write('lib/ivy.xml', ivyFile('lib', `<dependencies>${dependency('deep', '1.+')}</dependencies>`));
  box.write('lib/lib.jar', 'lib by Ivy\n');
  const published = await apacheIvy(
    box,
    ...['-ivy', 'lib/ivy.xml', '-publish', 'ours', '-revision', '2.1', '-status', 'release'],
    ...['-publishpattern', 'lib/[artifact].[ext]', '-deliverto', 'lib/delivered.xml'],
  );
  expect(published.exitCode, published.output).toBe(0);
  putRevision(box, 'loose', '1', { body: `<dependencies>${dependency('drift', 'latest.release')}</dependencies>` });
  putRevision(box, 'drift', '1');
  module('base', { needs: [dependency('lib', '[2.0,3.0['), dependency('loose', '1')] });
  module('app', { needs: ['base'] });

  await release('app');
  expect(text('base')).toEqual(['base one', 'deep 1.0', 'drift 1', 'lib by Ivy', 'loose 1']);
  expect(await json('show', 'lib')).toMatchObject({ revision: '2.1', dependencies: [{ revision: '1.0' }] });

  // Neither a newer match nor a newer integration changes what the release stands for.
  putRevision(box, 'drift', '2');
  await box.gbp('module', 'integrate', 'app');
  expect(text('base')).toContain('drift 2');
  const asked = ['-dependency', 'acme', 'app', 'latest.release', '-retrieve', 'got/[artifact].[ext]'];
  const retrieved = await apacheIvy(box, ...asked);
  expect(retrieved.exitCode, retrieved.output).toBe(0);
  expect(box.sh('ls got | xargs')).toBe('app.txt base.txt deep.jar drift.jar lib.jar loose.jar');
  expect(box.read('got/drift.jar')).toBe('drift 1\n');

  box.write('repo/acme/lib/2.1/lib.jar', 'damaged');
  expect(await refused('app')).toContain('[checksum-mismatch]');
});
