import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import { namesIn, readIfPresent } from '../files.ts';
import type { Logger } from '../log/logger.ts';
import { makeDirectories, share } from '../repository/sharing.ts';
import { isAlive, ownedName, ownerOfName } from './owner.ts';

const prefix = '.gbp-lock';
const patience = 2000;

export interface Lock {
  /** The name of the lock's file. */
  readonly name: string;
  release(): void;
}

export const pause = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));

/** The names of the live claims on a directory. Unless it only looks, dead ones are removed. */
export function liveClaims(directory: string, onlyLooks = false): string[] {
  return namesIn(directory).filter((name) => {
    const owner = ownerOfName(prefix, name);
    if (owner === undefined) return false;
    if (isAlive(owner)) return true;
    if (!onlyLooks) rmSync(join(directory, name), { force: true });
    return false;
  });
}

function describeHolder(path: string): string {
  const title = /^command=(.*)/m.exec(String(readIfPresent(path)))?.[1] ?? 'gbp';
  return `'${title}' (process ${/-(\d+)\.[^/]*$/.exec(path)?.[1] ?? '?'})`;
}

/**
 * Each contender leaves a claim and then looks for others, so two can never both win. Unlike a lock that expires,
 * a dead holder's claim is void at once.
 */
export async function acquireLock(directory: string, title: string, log: Logger): Promise<Lock> {
  const name = ownedName(prefix);
  const release = (): void => {
    rmSync(join(directory, name), { force: true });
  };
  const deadline = Date.now() + patience;
  for (let attempt = 0; ; attempt++) {
    // The last holder may have removed a directory that it left empty.
    makeDirectories(directory);
    writeFileSync(join(directory, name), `format=1\ncommand=${title}\n`);
    share(join(directory, name));
    const rival = liveClaims(directory).find((claim) => claim !== name);
    if (!rival) return { name, release };
    release();
    const holder = describeHolder(join(directory, rival));
    if (attempt === 1) log.warn(`Waiting for ${holder}, which holds the lock`);
    if (Date.now() > deadline) {
      throw new GbpError(
        'locked',
        `Another run holds the lock: ${holder}`,
        `Wait until it ends. If it ran on another machine and is gone, remove ${join(directory, rival)}.`,
      );
    }
    await pause(10 + Math.random() * 50);
  }
}
