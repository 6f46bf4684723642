import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { lstatIfPresent, type Context } from '@gbp-ts/core';

/** A file that the import leaves outside the repository. */
export type Placement =
  /** A temporary file goes there. */
  | { readonly path: string; readonly file: string }
  /** A link goes there. */
  | { readonly path: string; readonly link: string }
  /** What is there no longer belongs. */
  | { readonly path: string; readonly stale: true };

/** Where dpkg-source looks for tarballs. */
export function parentDirectory({ repository }: Context<unknown>): string {
  return dirname(repository.root);
}

function haveSameContent(left: string, right: string): boolean {
  const [first, second] = [left, right].map((path) => statSync(path, { throwIfNoEntry: false }));
  if (!first?.isFile() || !second?.isFile() || first.size !== second.size) return false;
  if (first.ino === second.ino && first.dev === second.dev) return true;
  const [leftFile, rightFile] = [openSync(left, 'r'), openSync(right, 'r')];
  const [leftChunk, rightChunk] = [Buffer.alloc(1 << 18), Buffer.alloc(1 << 18)];
  try {
    while (readSync(leftFile, leftChunk) + readSync(rightFile, rightChunk) > 0) {
      if (!leftChunk.equals(rightChunk)) return false;
    }
    return true;
  } finally {
    for (const file of [leftFile, rightFile]) closeSync(file);
  }
}

async function setAside({ effects, log }: Context<unknown>, path: string): Promise<void> {
  if (!statSync(path, { throwIfNoEntry: false })) return;
  let stamp = Math.floor(Date.now() / 1000);
  while (lstatIfPresent(`${path}.${stamp}`)) stamp++;
  log.info(`${path} is in the way, and becomes ${path}.${stamp}`);
  await effects.move(path, `${path}.${stamp}`);
}

/** What is there already stays if it has the same bytes, and is kept under another name if not. */
export async function place(context: Context<unknown>, placements: readonly Placement[]): Promise<void> {
  for (const placement of placements) {
    const { path } = placement;
    const wanted = 'file' in placement ? placement.file : 'link' in placement ? placement.link : undefined;
    if (wanted && haveSameContent(wanted, path)) continue;
    await setAside(context, path);
    if ('file' in placement) await context.effects.move(placement.file, path);
    else if ('link' in placement) await context.effects.symlink(placement.link, path);
  }
}
