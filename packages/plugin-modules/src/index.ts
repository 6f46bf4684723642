import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'modules', apiVersion: 1 };
