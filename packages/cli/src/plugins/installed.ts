import { createRequire } from 'node:module';

/** Finds and loads the packages of this installation, through Node's own loader. */
export const requireInstalled = createRequire(import.meta.filename);
