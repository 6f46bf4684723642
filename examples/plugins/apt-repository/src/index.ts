import type { Plugin } from '@gbp-ts/core';

const plugin: Plugin = {
  name: 'apt-repository',
  apiVersion: 1,
  contributes: { 'release:steps': async () => [(await import('./step.ts')).step] },
};

export default plugin;
