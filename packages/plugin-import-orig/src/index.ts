import type { Plugin } from '@gbp-ts/core';
import { importDsc, importDscs } from './dsc/command.ts';
import { importOrig } from './orig/command.ts';
import { pristineTar } from './pristine-tar/command.ts';
import { importRef } from './ref/command.ts';
import { getOrigSource } from './script/command.ts';

export type { PostimportEvent, PostunpackEvent } from './events.ts';
export type * from './results.ts';

export const plugin: Plugin = {
  name: 'import-orig',
  apiVersion: 1,
  commands: {
    'import-orig': importOrig,
    'import-ref': importRef,
    'get-orig-source': getOrigSource,
    'import-dsc': importDsc,
    'import-dscs': importDscs,
    'pristine-tar': pristineTar,
  },
};
