// For the executable and for test kits. Plugins need none of it.
export { loadConfig } from '../config/config.ts';
export { configMistakes } from '../config/mistakes.ts';
export { createLogger } from '../log/logger.ts';
export type { Operation, Reversal } from '../operations/undo.ts';
export { defaultValue } from '../options/convert.ts';
export { resolveOptions, type Flags } from '../options/resolve.ts';
export { startWitness } from '../process/witness.ts';
export { asCalled, programName } from '../program.ts';
export { locateRepository } from '../repository/locate.ts';
export { blaming } from './blame.ts';
export { Registry, type RegisteredCommand } from './registry.ts';
export type { Session } from './session.ts';
export { settle } from './settle.ts';
export { findSite, withoutRepository, type Site } from './site.ts';

import type { Invocation, Session } from './session.ts';

/** Loads the machinery that a running command needs, which help does without. */
export async function openSession(invocation: Invocation): Promise<Session> {
  return (await import('./session.ts')).openSession(invocation);
}

/** Loads what `gbp undo` and `gbp redo` work with. */
export const loadOperations = (): Promise<typeof import('../operations/undo.ts')> => import('../operations/undo.ts');
