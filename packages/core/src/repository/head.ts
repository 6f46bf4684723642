import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { lstatIfPresent } from '../files.ts';

/** The full name of the ref that HEAD stands for, or the id in a detached one. Old versions of git made it a link. */
export function readHead(gitDir: string): string {
  const path = join(gitDir, 'HEAD');
  const target = lstatIfPresent(path)?.isSymbolicLink() ? readlinkSync(path) : '';
  return target.startsWith('refs/') ? target : readFileSync(path, 'utf8').replace(/^ref:/, '').trim();
}
