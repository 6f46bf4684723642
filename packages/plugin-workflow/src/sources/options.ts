import type { OptionDeclarations } from '@gbp-ts/core';

/** In `gbp.conf` it is buildpackage's setting. */
export const origOptions = {
  'tarball-dir': {
    type: 'path',
    config: false,
    valueName: 'DIRECTORY',
    complete: 'directory',
    description: "Where the orig tarballs are, if not where 'gbp buildpackage' looks",
  },
} as const satisfies OptionDeclarations;
