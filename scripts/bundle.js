// Bundles each package on its own, so that one can be upgraded without the others.
// The output is CommonJS, which Node starts faster, with a chunk for each dynamic import.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { licenses } from './licenses.js';
import { packagesIn } from './workspace.js';

/** The type declarations stay: they are slow to make, and have a script of their own. */
function clean(dist) {
  for (const name of existsSync(dist) ? readdirSync(dist) : []) {
    if (name !== 'types') rmSync(join(dist, name), { recursive: true });
  }
}

const isOf = (packages, id) => packages.some((name) => id === name || id.startsWith(`${name}/`));

/** The bundler leaves an import that it cannot find to run time, where it would fail on a user's machine. */
const resolvable = (atRunTime) => ({
  name: 'resolvable',
  resolveId: {
    filter: { id: /^(?![./\0]|node:)/ },
    async handler(id, importer, { kind }) {
      if (isBuiltin(id) || isOf(atRunTime, id)) return null;
      const resolved = await this.resolve(id, importer, { kind });
      return resolved ?? this.error(`${importer} imports '${id}', which can be neither bundled nor found at run time`);
    },
  },
});

async function bundle({ directory, manifest }) {
  const entries = Object.values(manifest.exports).filter((target) => target['@gbp-ts/source']);
  const atRunTime = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  clean(join(directory, 'dist'));
  await build({
    cwd: directory,
    input: Object.fromEntries(entries.map((target) => [basename(target.default, '.cjs'), target['@gbp-ts/source']])),
    platform: 'node',
    // On a busy machine, it would warn of the time that our plugins take.
    checks: { bundlerTimings: false },
    plugins: [licenses(directory), resolvable(atRunTime)],
    // Fewer files load faster, so an entry point may also hold what its chunks share.
    preserveEntrySignatures: 'allow-extension',
    external: (id) => isOf(atRunTime, id),
    transform: { target: 'node20' },
    output: {
      dir: join(directory, 'dist'),
      format: 'cjs',
      exports: 'named',
      strict: true,
      // A lazy import of Node's modules or ours would otherwise start the ES module loader.
      dynamicImportInCjs: false,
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
