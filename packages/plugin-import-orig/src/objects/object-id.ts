import { createHash, type Hash } from 'node:crypto';
import type { Repository } from '@gbp-ts/core';

/** Feed it the object's content, and its digest is the id. */
export function objectHash({ objectFormat }: Repository, type: 'blob' | 'tree', size: number): Hash {
  return createHash(objectFormat).update(`${type} ${size}\0`);
}
