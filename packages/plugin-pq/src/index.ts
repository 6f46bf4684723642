import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'pq', apiVersion: 1 };
