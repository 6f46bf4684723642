#!/usr/bin/env node
require('./resolve-own.cjs').install();
require('./code-cache.cjs').install();
require('../dist/index.cjs').main();
