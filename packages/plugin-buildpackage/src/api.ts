export { buildSourceTree, checkBuilder } from './builders/build.ts';
export type { BuilderSettings } from './builders/types.ts';
