import type { Recipe } from '../build/recipe.ts';
import type { Sources } from '../build/sources.ts';
import { cmakeVersions } from './cmake.ts';
import {
  callOf,
  tableOf,
  tomlString,
  tomlVersion,
  versionAfter,
  versionOfNumbers,
  wholeFile,
  type Declaration,
  type Passage,
} from './declaration.ts';
import { backendOf, pythonVersions } from './python.ts';

type Reader = (sources: Sources) => Declaration[];

const mesonVersions: Reader = (sources) => {
  const project = callOf(wholeFile(sources, 'meson.build'), /\bproject[ \t]*\(/);
  const file = project && /\bversion\s*:\s*files\s*\(\s*'([^']+)'/.exec(project.text)?.[1];
  return file
    ? versionAfter(wholeFile(sources, file), /^\s*/, 'meson')
    : versionAfter(project, /\bversion\s*:\s*'/, 'meson');
};

/** What a workspace asks of its own crates, as in `a = { path = "a", version = "0.1.0" }`. */
function memberVersions({ file, text }: Passage): Declaration[] {
  return [...text.matchAll(/^[\w-]+ *= *\{(?=.*\bpath *=).*/gm)].flatMap(({ 0: line, index: offset }) =>
    versionAfter({ file, text: line, offset }, /\bversion *= *"[=^~]?/),
  );
}

/** The lock file repeats the version of each crate that is built here, and those have no `source`. */
const cargoVersions: Reader = (sources) => {
  const manifest = wholeFile(sources, 'Cargo.toml');
  const own = versionAfter(tableOf(manifest, 'package'), tomlVersion, 'cargo');
  const name = own.length > 0 ? tomlString(tableOf(manifest, 'package'), 'name') : undefined;
  const file = 'Cargo.lock';
  const locked = [...sources.read(file).matchAll(/^\[\[package\]\](?:\r?\n[^[\r\n].*)*/gm)]
    .map(({ 0: text, index: offset }) => ({ file, text, offset }))
    .filter((crate) => !tomlString(crate, 'source') && (!name || tomlString(crate, 'name') === name));
  const stated = name ? own : versionAfter(tableOf(manifest, 'workspace.package'), tomlVersion, 'cargo');
  const repeats = [
    ...locked.flatMap((crate) => versionAfter(crate, tomlVersion)),
    ...(name ? [] : memberVersions(manifest)),
  ];
  return stated.length > 0 ? [...stated, ...repeats] : [];
};

/** The version at the top level of a JSON file, and that of a lock file's own package. */
function jsonVersions(sources: Sources, file: string, system?: 'npm'): Declaration[] {
  const text = sources.read(file);
  const path: string[] = [];
  const found: Declaration[] = [];
  let key = '';
  for (const { 0: token, index: offset } of text.matchAll(/"(?:[^"\\]|\\.)*"|[{}[\]]/g)) {
    if (token === '{' || token === '[') path.push(key);
    else if (token === '}' || token === ']') path.pop();
    else if ((key = token) === '"version"' && ['', '"packages"""'].includes(path.join('')))
      found.push(
        ...versionAfter({ file, text: text.slice(offset, offset + 400), offset }, /^"version"\s*:\s*"/, system),
      );
  }
  return found;
}

const npmVersions: Reader = (sources) => {
  const stated = jsonVersions(sources, 'package.json', 'npm');
  const locks = ['package-lock.json', 'npm-shrinkwrap.json'];
  return stated.length > 0 ? [...stated, ...locks.flatMap((file) => jsonVersions(sources, file))] : [];
};

const m4Definition = (name: string): RegExp => new RegExp(`^(?:m4_)?define\\(\\[?${name}\\]?,\\s*\\[?`, 'm');

const autoconfVersions: Reader = (sources) =>
  ['configure.ac', 'configure.in'].flatMap((file) => {
    const script = wholeFile(sources, file);
    const macros = /^AC_INIT\([^,()]*,\s*\[?([a-z_]\w*(?:\.[a-z_]\w*)+)[\],)]/im.exec(script.text)?.[1];
    return macros
      ? versionOfNumbers(script, macros.split('.'), m4Definition, 'autoconf')
      : versionAfter(script, /^AC_INIT\([^,()]*,\s*\[?/m, 'autoconf');
  });

const perlVersions: Reader = (sources) => {
  const script = wholeFile(sources, sources.has('Build.PL') ? 'Build.PL' : 'Makefile.PL');
  const named = (keys: string): string | undefined =>
    new RegExp(`\\b(?:${keys})["']?\\s*=>\\s*["']([\\w:./-]+)`).exec(script.text)?.[1];
  const module = named('module_name')?.replaceAll('::', '/');
  const file = named('VERSION_FROM|dist_version_from') ?? (module && `lib/${module}.pm`);
  return [
    ...versionAfter(script, /\b(?:VERSION|dist_version)["']?\s*=>\s*["']v?/),
    ...(file ? versionAfter(wholeFile(sources, file), /\$(?:\w+::)*VERSION\s*=\s*["']v?/) : []),
  ];
};

const versionFiles = ['VERSION', 'VERSION.txt', 'version.txt'];
const plainVersions: Reader = (sources) =>
  versionFiles.flatMap((file) => versionAfter(wholeFile(sources, file), /^\s*v?/));

/** These builders of extension modules take a dynamic version from the other build system. */
const backends: Readonly<Record<string, Reader>> = { maturin: cargoVersions, mesonpy: mesonVersions };

const pythonOrBackend: Reader = (sources) => {
  const own = pythonVersions(sources);
  const other = Object.entries(backends).find(([name]) => name === backendOf(sources))?.[1](sources) ?? [];
  return own.some(({ system }) => system) ? own : [...other, ...own];
};

const readers = {
  perl: perlVersions,
  autoconf: autoconfVersions,
  python: pythonOrBackend,
  meson: mesonVersions,
  cargo: cargoVersions,
  cmake: cmakeVersions,
  npm: npmVersions,
};

/** Every place that states the version, first the one that counts. A file may hold several. */
export function declarationsIn(sources: Sources, { system }: Pick<Recipe, 'system'>): Declaration[] {
  const first = system ? readers[system](sources) : [];
  // Where the build system has no version of its own, another's is that of some tool.
  const others = system && first.length === 0 ? [] : Object.values(readers).flatMap((read) => read(sources));
  const all = [...first, ...others, ...plainVersions(sources)];
  return all.filter(
    (one, index) => index === all.findIndex(({ file, offset }) => file === one.file && offset === one.offset),
  );
}

/** What a release should be called. A makefile is given the version, and may mean anything by a file `VERSION`. */
export function declaredVersion(sources: Sources, recipe: Recipe): Declaration | undefined {
  const [first] = declarationsIn(sources, recipe);
  const isMakes = !recipe.system && recipe.commands.length > 0 && versionFiles.includes(first?.file ?? '');
  return isMakes ? undefined : first;
}

/** Whether the build is bound to use this version. */
export function isBinding(declaration: Declaration, recipe: Recipe): boolean {
  return declaration.system !== undefined && declaration.system === recipe.system;
}
