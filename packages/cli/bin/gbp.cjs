#!/usr/bin/env node
'use strict';
const { XDG_CACHE_HOME, HOME } = process.env;
const caches = XDG_CACHE_HOME || (HOME && `${HOME}/.cache`);

// Node has this from version 22.8. Its default place, under /tmp, is open to other users.
if (caches?.startsWith('/')) require('node:module').enableCompileCache?.(`${caches}/gbp-ts`);

require('../dist/index.cjs').main();
