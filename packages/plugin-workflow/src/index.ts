import type { Plugin } from '@gbp-ts/core';
import { snapshot } from './snapshot/command.ts';
import { update } from './update/command.ts';
import { upload } from './upload/command.ts';

export type { SnapshotResult } from './snapshot/options.ts';
export type { UploadResult } from './upload/options.ts';
export type * from './update/result.ts';

export const plugin: Plugin = {
  name: 'workflow',
  apiVersion: 1,
  commands: { update, snapshot, upload },
};
