import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { findProgram, GbpError, listSome, missingProgram, namesIn, nearest } from '@gbp-ts/core';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { formatRecord, hasDputLog, placeOf, recordName } from './record.ts';

/** Throws unless dput knows the target, and returns where that leads, in dput's words. */
export async function describeTarget(context: UploadContext, target: string): Promise<string> {
  if (!findProgram('dput', context.env)) throw missingProgram('dput');
  const { text } = await context.run('dput', ['-H'], { check: false });
  const hosts = new Map([...text.matchAll(/^(\S+) => (.*)/gm)].map(([, name = '', place = '']) => [name, place]));
  // As in ppa:owner/name, a colon begins the host's argument.
  const place = hosts.get(target.split(':', 1).join(''));
  if (place !== undefined) return `${target}: ${place.replace(/\s+/g, ' ')}`;
  if (hosts.size === 0) return target;
  const meant = nearest(target, [...hosts.keys()]);
  throw new GbpError(
    'unknown-target',
    `dput has no host '${target}'`,
    `${meant ? `Did you mean ${meant}?` : `It has ${listSome([...hosts.keys()])}.`} Add yours to ~/.dput.cf.`,
  );
}

/** dput's own checks, such as the distributions that the target allows. */
export async function askDput(context: UploadContext, target: string, changes: string): Promise<void> {
  const { exitCode, text, stderr } = await context.run('dput', ['-o', '-u', target, changes], { check: false });
  if (exitCode === 0) return;
  const said = `${text}\n${stderr}`.trim().split('\n').slice(-10).join('\n');
  throw new GbpError(
    'dput-refuses',
    `dput would refuse ${basename(changes)}:\n${said}`,
    'Mend that, or choose another target.',
  );
}

export async function sign(context: UploadContext, changes: string, key: string): Promise<void> {
  const options = { cwd: dirname(changes), live: true, check: false };
  const { exitCode } = await context.effects.run('debsign', ['--re-sign', '-k', key, basename(changes)], options);
  if (exitCode === 0) return;
  throw new GbpError(
    'signing-failed',
    `debsign failed with status ${exitCode}, and nothing was sent`,
    'Its output above says why.',
  );
}

/** Notes that the target has the release, and keeps only the small files that show what was signed. */
export async function markSent(context: UploadContext, release: Release, target: string): Promise<void> {
  const place = placeOf(context, release, target);
  await context.effects.writeFile(join(place, recordName), formatRecord(release, target, 'sent'));
  const bulky = namesIn(place).filter((name) => !/^\.|\.(json|changes|dsc|buildinfo|upload)$/.test(name));
  for (const name of bulky) await context.effects.remove(join(place, name));
}

/** The record is in place before dput starts, so that no kill can hide an upload. */
export async function send(context: UploadContext, release: Release, target: string, changes: string): Promise<void> {
  const { effects, signal } = context;
  const place = placeOf(context, release, target);
  writeFileSync(join(dirname(changes), recordName), formatRecord(release, target, 'sending'));
  await effects.move(dirname(changes), place);
  const { exitCode } = await effects.run('dput', [target, join(place, basename(changes))], {
    live: true,
    check: false,
  });
  signal.throwIfAborted();
  if (exitCode === 0) return;
  const failed = `dput failed with status ${exitCode}`;
  if (hasDputLog(place)) {
    throw new GbpError(
      'upload-failed',
      `${failed}, after it had sent all files`,
      'Run the command again: it only tags and pushes.',
    );
  }
  // The .changes goes last, so a dput that gave up by itself has begun no upload. One that was killed may have.
  if (exitCode < 128) await effects.remove(place);
  throw new GbpError('upload-failed', failed, 'Its output above says why. Mend that, and run the command again.');
}
