// Fails if a package imports another of ours that it does not declare, or asks for a version that is not the one here.
import { readFileSync } from 'node:fs';
import satisfies from 'semver/functions/satisfies.js';
import { packagesIn, readPackage, root, sourcesOf } from './workspace.js';

const packages = packagesIn('packages');
const versions = new Map(packages.map(({ manifest }) => [manifest.name, manifest.version]));

function wrongRanges({ manifest }) {
  return Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies })
    .filter(([name, range]) => versions.has(name) && !satisfies(versions.get(name), range))
    .map(([name, range]) => `${manifest.name} asks for ${name} ${range}, which is at ${versions.get(name)}`);
}

/** As a peer, a package is shared. A second copy of core would have error classes of its own. */
function missingPeers(owner) {
  const { name, peerDependencies = {} } = owner.manifest;
  const imported = sourcesOf(owner).flatMap(
    (path) => readFileSync(path, 'utf8').match(/(?<=^(?:import|export|\}).* from '|import\(')@gbp-ts\/[\w-]+/gm) ?? [],
  );
  const declared = { ...peerDependencies, ...(name === '@gbp-ts/cli' && owner.manifest.dependencies) };
  return [...new Set(imported)]
    .filter((other) => other !== name && !declared[other])
    .map((other) => `${name} imports ${other}, which is not in its peerDependencies`);
}

const all = [...packages, ...packagesIn('examples/plugins')];
const faults = [...[readPackage(root), ...all].flatMap(wrongRanges), ...all.flatMap(missingPeers)];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
