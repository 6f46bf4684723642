import { expect, test } from 'vitest';
import { changed, changes, commitChange, one, refusal, trailer, version } from './support.ts';

const none = { DEBFULLNAME: undefined, DEBEMAIL: undefined };

test.for([
  [{ ...none, DEBEMAIL: 'A <a@example.org>', NAME: 'N', EMAIL: 'E <e@example.org>' }, [], 'A <a@example.org>'],
  [{ ...none, DEBEMAIL: 'a@example.org', NAME: 'N', EMAIL: 'E <e@example.org>' }, [], 'E <a@example.org>'],
  [{ ...none, NAME: 'N', EMAIL: 'e@example.org' }, [], 'N <e@example.org>'],
  [none, [], 'Git Name <git@example.org>'],
  [{}, ['--git-author'], 'Git Name <git@example.org>'],
  [{ UBUMAIL: 'u@example.org' }, ['--dch-opt=--vendor Ubuntu'], 'Test Maintainer <u@example.org>'],
  [{ DEBFULLNAME: 'Other' }, ['--dch-opt=--controlmaint'], 'Test Maintainer <maintainer@example.org>'],
  [{ DEBFULLNAME: 'Other' }, ['--dch-opt=-m'], 'Test Maintainer <maintainer@example.org>'],
  [{}, ['--dch-opt=--mainttrailer'], one],
] as const)('with %j and %j the signer is %s', async ([env, args, signer]) => {
  const box = changed([]);
  commitChange(box, 'Fix', one);
  box.sh('git config user.name "Git Name"; git config user.email git@example.org');
  Object.assign(box.env, env);
  await box.gbp('dch', ...args);
  expect(trailer(box)).toContain(` -- ${signer}  `);
});

test('with no address anywhere it says what to set', async () => {
  const box = changed();
  box.git('config', '--global', '--unset', 'user.email');
  Object.assign(box.env, none);
  expect(await refusal(box)).toContain('DEBEMAIL');
});

test.for([
  [{}, [], / \+0530$/],
  [{ SOURCE_DATE_EPOCH: '1704164645' }, [], /Tue, 02 Jan 2024 03:04:05 \+0000$/],
  [
    { SOURCE_DATE_EPOCH: '1' },
    ['--dch-opt=--date=Wed, 03 Jan 2024 01:00:00 -0100'],
    /Wed, 03 Jan 2024 01:00:00 -0100$/,
  ],
] as const)('with %j and %j the date matches %s', async ([env, args, date]) => {
  const box = changed();
  Object.assign(box.env, { TZ: 'Asia/Kolkata', LC_ALL: 'C' }, env);
  await box.gbp('dch', ...args);
  expect(trailer(box)).toMatch(date);
});

test("devscripts' settings apply, unless --no-conf is passed on", async () => {
  const box = changed(['Fix'], { distribution: 'UNRELEASED' });
  const settings =
    'DEBCHANGE_TZ=Asia/Tokyo\r\nv=Ubuntu\nif true; then DEBCHANGE_VENDOR="$v"; fi\nDEBCHANGE_RELEASE_HEURISTIC=log';
  box.write(`${box.home}/.devscripts`, settings);
  await box.gbp('dch', '-N', '1.0-2', '-R', '-D', 'noble');
  expect(changes(box)).toEqual(['  * Fix']);
  expect(trailer(box)).toMatch(/ \+0900$/);
  commitChange(box, 'More');
  expect((await box.gbp('dch', '--dry-run', '--dch-opt=--no-conf')).stdout).toContain('+foo (1.0-3)');
  expect((await box.gbp('dch', '--dry-run', '--dch-opt=--upstream')).stdout).toContain('+foo (1.0-3)');
  await box.gbp('dch');
  expect(version(box)).toBe('1.0-2ubuntu1');
});
