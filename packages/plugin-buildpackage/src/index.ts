import type { Plugin } from '@gbp-ts/core';

export type * from './events.ts';

export const plugin: Plugin = { name: 'buildpackage', apiVersion: 1 };
