// Bundler plugins that shorten a start.
import { setFlagsFromString } from 'node:v8';
import codeCache from '../packages/cli/bin/code-cache.cjs';

/** A lazy import of Node's modules or ours would start the ES module loader, which `require` does without. */
export const lazyRequire = {
  name: 'lazy-require',
  renderChunk: (code) =>
    code.replace(/\bimport\(("(?:node:|@gbp-ts\/)[^"]+")\)/g, 'Promise.resolve().then(() => require($1))'),
};

/** Larger chunks are libraries of which a run uses little. */
const largestCached = 250_000;

/** Code from the cache cannot call `import()`, and its `require` has no properties. */
const needsNodesLoader = /\bimport\(|\brequire\.\w/;

export const bytecode = {
  name: 'bytecode',
  generateBundle(_options, bundle) {
    for (const { code, fileName } of Object.values(bundle)) {
      if (!code || code.length > largestCached || needsNodesLoader.test(code)) continue;
      setFlagsFromString('--no-lazy');
      const script = codeCache.compile(code, fileName);
      // V8 accepts a cache only under the flags that it was written with.
      setFlagsFromString('--lazy');
      const source = Buffer.concat([codeCache.headerFor(Buffer.from(code)), script.createCachedData()]);
      this.emitFile({ type: 'asset', fileName: `${fileName}.cache`, source });
    }
  },
};
