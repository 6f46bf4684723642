// Bundles each package on its own, so that one can be upgraded without the others.
// The output is CommonJS, which Node starts faster, with a chunk for each dynamic import.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'rolldown';

const packages = join(import.meta.dirname, '..', 'packages');

async function bundle(directory) {
  const manifest = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'));
  const entries = Object.values(manifest.exports).filter((target) => target['@gbp-ts/source']);
  const atRunTime = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  rmSync(join(directory, 'dist'), { recursive: true, force: true });
  await build({
    cwd: directory,
    input: Object.fromEntries(entries.map((target) => [basename(target.default, '.cjs'), target['@gbp-ts/source']])),
    platform: 'node',
    external: (id) => atRunTime.some((name) => id === name || id.startsWith(`${name}/`)),
    transform: { target: 'node20' },
    output: {
      dir: join(directory, 'dist'),
      format: 'cjs',
      exports: 'named',
      strict: true,
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunks/[name].cjs',
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
}

await Promise.all(readdirSync(packages).map((name) => bundle(join(packages, name))));
