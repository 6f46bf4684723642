import { isVersionedByGit } from '../version/python.ts';
import type { Recipe } from './recipe.ts';
import type { Sources } from './sources.ts';

/**
 * An isolated build downloads its requirements, so those that are installed are used if they suffice.
 * Only the project's own count: distributions leave out what a backend asks for and a build does not need.
 */
const pythonBuild = `import sys
del sys.path[0]
sys.tracebacklimit = 0
from build import ProjectBuilder
from build.__main__ import main
try:
    chains = [chain for kind in ('sdist', 'wheel') for chain in ProjectBuilder('.').check_dependencies(kind)]
    lacking = ', '.join(sorted({chain[0] for chain in chains if len(chain) == 1}))
except Exception:
    lacking = 'a backend that can read this project'
if lacking:
    print('* The build requirements are downloaded, since this Python lacks ' + lacking, flush=True)
main(['--outdir', sys.argv[1]] + ([] if lacking else ['--no-isolation', '--skip-dependency-check']))`;

/** In each of these, `scratch` is a folder beside the sources, which keeps what is built out of them. */
export function python(sources: Sources, scratch: string): Recipe | undefined {
  // Projects in other languages keep the settings of Python tools in pyproject.toml.
  const isPackage = /^\[(build-system|project|tool\.poetry)\]/m.test(sources.read('pyproject.toml'));
  if (!isPackage && !sources.has('setup.py')) return undefined;
  return {
    title: "Python's build",
    system: 'python',
    commands: [['python3', '-c', pythonBuild, scratch]],
    outputs: [scratch],
    makesTarball: true,
    needsRepository: isVersionedByGit(sources),
  };
}

export function meson(sources: Sources, scratch: string): Recipe | undefined {
  if (!sources.has('meson.build')) return undefined;
  return {
    title: 'Meson',
    system: 'meson',
    commands: [
      ['meson', 'setup', scratch],
      ['meson', 'dist', '-C', scratch],
    ],
    needs: ['ninja', 'git'],
    outputs: [`${scratch}/meson-dist`],
    makesTarball: true,
    needsRepository: true,
  };
}

export function cargo(sources: Sources, scratch: string): Recipe | undefined {
  if (!sources.has('Cargo.toml')) return undefined;
  const members = /^\[package\]/m.test(sources.read('Cargo.toml')) ? [] : ['--workspace'];
  return {
    title: 'Cargo',
    system: 'cargo',
    // The release folder may lie within some other repository, whose state Cargo would judge.
    commands: [['cargo', 'package', '--allow-dirty', ...members, '--target-dir', scratch]],
    outputs: [`${scratch}/package`],
    makesTarball: true,
  };
}

/** CMake has no target for a source tarball. It proves a copy, since configuring may change the sources. */
export function cmake(sources: Sources, scratch: string): Recipe | undefined {
  if (!sources.has('CMakeLists.txt')) return undefined;
  const [copy, build] = [`${scratch}/sources`, `${scratch}/build`];
  return {
    title: 'CMake',
    system: 'cmake',
    commands: [
      ['cmake', '-E', 'make_directory', scratch],
      ['cp', '-pRP', '.', copy],
      ['cmake', '-S', copy, '-B', build],
      ['cmake', '--build', build],
      ['cmake', '-E', 'chdir', build, 'ctest', '--output-on-failure'],
    ],
    needs: ['make'],
    outputs: [],
    makesTarball: false,
  };
}
