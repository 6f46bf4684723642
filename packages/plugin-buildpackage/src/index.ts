import type { Plugin } from '@gbp-ts/core';

export const plugin: Plugin = { name: 'buildpackage', apiVersion: 1 };
