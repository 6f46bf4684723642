// Fits Node to reading an archive, whose size shows only as it is read.
import { setFlagsFromString } from 'node:v8';

export function startTuning(): void {
  // Once it has freed a block of this size, glibc keeps freed memory for reuse instead of mapping it anew.
  Buffer.allocUnsafeSlow(16 << 20);
}

export function retune(filesSoFar: number): void {
  // V8 lets its heap grow to several times what is in use, which for a tree like the kernel's is some 100 MB more.
  if (filesSoFar === 25_000) ['--optimize-for-size', '--heap-growing-percent=20'].forEach(setFlagsFromString);
}
