import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'release', apiVersion: 1 };
