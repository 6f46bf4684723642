export { buildSourceTree, checkBuilder } from './builders/build.ts';
export type { BuilderKind, BuilderSettings, BuildResult } from './builders/types.ts';
