export { compress, type CompressOptions } from './compress.ts';
export { compressionNamed, detectCompression, tarExtension, type Compression } from './compression.ts';
export { decompress } from './decompress.ts';
export { ArchiveLimits } from './limits.ts';
export type { Meter } from './meter.ts';
export { findOrigs, origName, parseOrigName, type FoundOrig, type Orig } from './orig.ts';
export { checkTarball, readTarball, type TarEntry } from './read.ts';
export { writeTarball, type NewTarEntry, type TarballOptions } from './write.ts';
export { readZip } from './zip.ts';
