// Node takes longer to find a package through its `exports` than to load it. Ours usually lie side by side, with a
// file in dist/ for each entry point, so they are found directly. In any other layout, Node finds them.
'use strict';
const { existsSync, lstatSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');

const ownPackages = join(__dirname, '../../');

function findOwn(id, importer) {
  if (id.startsWith('.')) return id.endsWith('.cjs') ? join(dirname(importer), id) : undefined;
  const [, name, entry = 'index'] = /^@gbp-ts\/([\w-]+)(?:\/([\w-]+))?$/.exec(id) ?? [];
  // Behind a link, a module would be loaded a second time under its real name.
  const isBeside = name && lstatSync(ownPackages + name, { throwIfNoEntry: false })?.isDirectory();
  return isBeside ? `${ownPackages}${name}/dist/${entry}.cjs` : undefined;
}

function install() {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (id, parent, ...rest) => {
    const path = parent?.filename?.startsWith(ownPackages) && findOwn(id, parent.filename);
    return path && existsSync(path) ? path : resolve.call(Module, id, parent, ...rest);
  };
}

module.exports = { install };
