import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'dch', apiVersion: 1 };
