import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'remote', apiVersion: 1 };
