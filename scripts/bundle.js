// Bundles each package on its own, so that one can be upgraded without the others.
// The output is CommonJS, which Node starts faster, with a chunk for each dynamic import.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { licenses } from './licenses.js';
import { bytecode, lazyRequire, plainExports } from './start-up.js';
import { packagesIn } from './workspace.js';

/** The type declarations stay: they are slow to make, and have a script of their own. */
function clean(dist) {
  for (const name of existsSync(dist) ? readdirSync(dist) : []) {
    if (name !== 'types') rmSync(join(dist, name), { recursive: true });
  }
}

async function bundle({ directory, manifest }) {
  const entries = Object.values(manifest.exports).filter((target) => target['@gbp-ts/source']);
  const atRunTime = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  clean(join(directory, 'dist'));
  await build({
    cwd: directory,
    input: Object.fromEntries(entries.map((target) => [basename(target.default, '.cjs'), target['@gbp-ts/source']])),
    platform: 'node',
    plugins: [licenses, lazyRequire, plainExports, bytecode],
    // Fewer files load faster, so an entry point may also hold what its chunks share.
    preserveEntrySignatures: 'allow-extension',
    external: (id) => atRunTime.some((name) => id === name || id.startsWith(`${name}/`)),
    transform: { target: 'node20' },
    output: {
      dir: join(directory, 'dist'),
      format: 'cjs',
      exports: 'named',
      strict: true,
      // All that every run loads goes into one file.
      codeSplitting: {
        groups: [{ name: 'start', test: /[/]packages[/][^/]+[/]src[/](host[/])?index[.]ts$/ }],
      },
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunks/[name].cjs',
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
}

await Promise.all(packagesIn('packages').map(bundle));
