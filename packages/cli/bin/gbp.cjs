#!/usr/bin/env node
require('./code-cache.cjs').install();
require('../dist/index.cjs').main();
