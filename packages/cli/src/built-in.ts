import type { Plugin } from '@gbp-ts/core';
import { plugin as buildpackage } from '@gbp-ts/plugin-buildpackage';
import { plugin as dch } from '@gbp-ts/plugin-dch';
import { plugin as importOrig } from '@gbp-ts/plugin-import-orig';
import { plugin as modules } from '@gbp-ts/plugin-modules';
import { plugin as pq } from '@gbp-ts/plugin-pq';
import { plugin as release } from '@gbp-ts/plugin-release';
import { plugin as remote } from '@gbp-ts/plugin-remote';

export const builtInPlugins: readonly Plugin[] = [buildpackage, dch, importOrig, pq, remote, release, modules];
