// Bundler plugins that shorten a start.
import { setFlagsFromString } from 'node:v8';
import { cacheOf, compile } from '../packages/cli/bin/gbp.cjs';

/** A lazy import of Node's modules or ours would start the ES module loader, which `require` does without. */
export const lazyRequire = {
  name: 'lazy-require',
  renderChunk: (code) =>
    code.replace(/\bimport\(("(?:node:|@gbp-ts\/)[^"]+")\)/g, 'Promise.resolve().then(() => require($1))'),
};

const getter =
  /^Object\.defineProperty\(exports, "([\w$]+)", \{\s+enumerable: true,\s+get: function\(\) \{\s+return (\w+);\s+\}\s+\}\);/gm;

/** A function or constant never changes, so exporting it needs no getter, which would be one more function to load. */
export const plainExports = {
  name: 'plain-exports',
  renderChunk(code) {
    const fixed = new Set(code.match(/(?<=^(?:const|(?:async )?function\*?) )\w+/gm));
    return code.replace(getter, (whole, name, local) => (fixed.has(local) ? `exports.${name} = ${local};` : whole));
  },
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
      const source = Buffer.from(code);
      setFlagsFromString('--no-lazy');
      const script = compile(source, fileName);
      // V8 accepts a cache only under the flags that it was written with.
      setFlagsFromString('--lazy');
      this.emitFile({
        type: 'asset',
        fileName: `${fileName}.cache`,
        source: cacheOf(source, script.createCachedData()),
      });
    }
  },
};
