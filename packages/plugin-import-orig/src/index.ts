import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'import-orig', apiVersion: 1 };
