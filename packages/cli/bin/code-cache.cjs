// Compiling is most of what a start costs, and Node 20 has no compile cache. So the build stores V8's bytecode beside
// each chunk, as CHUNK.cache: the Node and the source that it was made from, then the bytecode. Any other source, or
// any other Node, compiles as usual.
'use strict';
const { existsSync, readFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const ownPackages = join(__dirname, '../../');

// V8's own check lets bytecode pass between releases of Node 20, and then crashes on it.
const thisNode = Buffer.from(JSON.stringify([process.arch, process.versions]));
const headerFor = (source) => Buffer.concat([thisNode, source]);

function compile(source, filename, cachedData) {
  return new Script(`(function (exports, require, module, __filename, __dirname) {${source}\n})`, {
    filename,
    cachedData,
  });
}

function install() {
  Module._extensions['.cjs'] = (module, filename) => {
    // Bytecode can do anything, whatever its source says, so a cache beside a repository's plugin must not count.
    const isCached = filename.startsWith(ownPackages) && existsSync(`${filename}.cache`);
    if (!isCached) return Module._extensions['.js'](module, filename);
    const [source, cache] = [readFileSync(filename), readFileSync(`${filename}.cache`)];
    const header = headerFor(source);
    const bytecode = header.equals(cache.subarray(0, header.length)) ? cache.subarray(header.length) : undefined;
    const run = compile(source.toString(), filename, bytecode).runInThisContext();
    return run(module.exports, (id) => module.require(id), module, filename, dirname(filename));
  };
}

module.exports = { compile, headerFor, install };
