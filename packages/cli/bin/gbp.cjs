#!/usr/bin/env node
// Loads gbp-ts's own chunks, in half the time that Node's loader takes. Any other module, or layout, is left to Node.
// This is one file because each further one would add a millisecond to every start.
'use strict';
const { existsSync, lstatSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

// Loading node:module would load the ES module loader.
const Module = module.constructor;
const ownPackages = join(__dirname, '../../');

/** V8's own check lets bytecode pass between releases of Node 20, and then crashes on it. */
const thisNode = Buffer.from(JSON.stringify([process.arch, process.versions]));

const opening = Buffer.from('(function (exports, require, module, __filename, __dirname) {');
const closing = Buffer.from('\n})');

/** Sources are joined and compared as bytes: as strings, they would fill the young heap and cost a collection. */
function compile(source, filename, cachedData) {
  return new Script(Buffer.concat([opening, source, closing]).toString(), { filename, cachedData });
}

/** What CHUNK.cache holds: the Node and the source that it was made from, then V8's bytecode. */
const cacheOf = (source, bytecode) => Buffer.concat([thisNode, source, bytecode]);

function compileWithCache(filename) {
  const [source, cache] = [readFileSync(filename), readFileSync(`${filename}.cache`)];
  const end = thisNode.length + source.length;
  const fits =
    thisNode.equals(cache.subarray(0, thisNode.length)) && source.equals(cache.subarray(thisNode.length, end));
  return compile(source, filename, fits ? cache.subarray(end) : undefined).runInThisContext();
}

/** Our packages usually lie side by side, with a file in dist/ for each entry point. */
function findOwn(id, importer) {
  if (id.startsWith('.')) return join(dirname(importer), id);
  const [scope, name, entry = 'index'] = id.split('/');
  // Behind a link, a module would be loaded a second time under its real name.
  const isBeside = scope === '@gbp-ts' && lstatSync(ownPackages + name, { throwIfNoEntry: false })?.isDirectory();
  return isBeside ? `${ownPackages}${name}/dist/${entry}.cjs` : undefined;
}

let loadedOnlyOurs = true;

function load(id, parent) {
  if (id.startsWith('node:')) return process.getBuiltinModule(id);
  const filename = findOwn(id, parent.filename);
  if (Module._cache[filename]) return Module._cache[filename].exports;
  if (!filename || !existsSync(`${filename}.cache`)) {
    loadedOnlyOurs = false;
    return parent.require(id);
  }
  const chunk = Object.assign(new Module(filename, parent), { filename });
  chunk.paths = Module._nodeModulePaths(chunk.path);
  Module._cache[filename] = chunk;
  try {
    compileWithCache(filename)(chunk.exports, (next) => load(next, chunk), chunk, filename, chunk.path);
    chunk.loaded = true;
  } finally {
    if (!chunk.loaded) delete Module._cache[filename];
  }
  return chunk.exports;
}

/** The chunks that Node loads must find the same files as the others do. */
function shareResolution() {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (id, parent, ...rest) => {
    const own = id.startsWith('@gbp-ts/') && parent?.filename?.startsWith(ownPackages) && findOwn(id, parent.filename);
    return own && existsSync(own) ? own : resolve.call(Module, id, parent, ...rest);
  };
}

/** Node would take some milliseconds to collect and free memory that the system takes back anyway. */
function skipTeardown() {
  // A team's plugin may have work pending that we cannot see.
  if (loadedOnlyOurs && process.getActiveResourcesInfo().length === 0) process.exit();
  process.on('exit', () => process.exit());
}

// For the build, which writes the caches.
module.exports = { cacheOf, compile };

if (require.main === module) {
  shareResolution();
  load('../dist/index.cjs', module).main().then(skipTeardown);
}
