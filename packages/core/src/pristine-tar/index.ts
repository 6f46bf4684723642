export { plainClone } from './attributes.ts';
export { findPristineBranch, listStoredTarballs, readStoredSignature, type StoredTarball } from './branch.ts';
export { preparePristineCommit } from './commit.ts';
export { matchesStoredTarball, restoreTarball } from './restore.ts';
export { startDelta, type PendingDelta, type TarballToStore } from './start.ts';
