import { dirname, join } from 'node:path';
import type { Sources } from '../build/sources.ts';
import { callOf, tableOf, tomlString, tomlVersion, versionAfter, wholeFile, type Declaration } from './declaration.ts';

const assignment = (name: string): RegExp => new RegExp(`^${name}(?:[ \\t]*:[ \\t]*\\w+)?[ \\t]*=[ \\t]*["']`, 'm');
const usualModules = ['__init__', '__about__', '__version__', '_version', 'version'];

/** Whether the build takes the version from git's tags. Such tools also ask git which files to pack. */
export function isVersionedByGit(sources: Sources): boolean {
  const text = ['pyproject.toml', 'setup.py', 'setup.cfg'].map((name) => sources.read(name)).join('\n');
  return /setuptools[-_](scm|git)|use_scm_version|hatch[-_]vcs|flit[-_]scm|dynamic-versioning|versioneer|versioningit|\bpbr\b|source *= *["']scm/.test(
    text,
  );
}

export function backendOf(sources: Sources): string {
  return tomlString(tableOf(wholeFile(sources, 'pyproject.toml'), 'build-system'), 'build-backend') ?? '';
}

/** The files that a dotted name may mean. */
function filesOfModule(name: string): string[] {
  const path = name.replaceAll('.', '/');
  return ['', 'src/'].flatMap((top) => [`${top}${path}.py`, ...usualModules.map((file) => `${top}${path}/${file}.py`)]);
}

/** The variable's value in a file. It is not certain if the file goes on to change it. */
function assignedIn(sources: Sources, file: string, variable: string, system?: 'python'): Declaration[] {
  const module = wholeFile(sources, file);
  // A line that ends in a comma is an argument of a call.
  const change = new RegExp(`^[ \\t]*${variable}[ \\t]*(?::.*|\\+)?=(?!=|.*,\\r?$)`, 'm');
  const isOnce = module.text.split(change).length === 2;
  return versionAfter(module, assignment(variable), isOnce ? system : undefined);
}

/** A module's variable, which it may import from a module beside it. */
function variableIn(sources: Sources, file: string, variable: string, system?: 'python'): Declaration[] {
  const own = assignedIn(sources, file, variable, system);
  const imports = new RegExp(`^from ([\\w.]+) import (?:\\([^)]*|.*)\\b${variable}\\b`, 'm');
  const from = own.length === 0 && imports.exec(sources.read(file))?.[1];
  if (!from) return own;
  const beside = /^\.\w/.test(from) ? join(dirname(file), from.slice(1)) : from;
  return filesOfModule(beside).flatMap((other) => assignedIn(sources, other, variable, system));
}

/** What a name such as `foo.__version__` stands for. A name without a module is one of setup.py. */
function attributeOf(sources: Sources, name: string): Declaration[] {
  const [, module, variable] = /^(?:([\w.]+)\.)?(\w+)$/.exec(name) ?? [];
  const files = module ? filesOfModule(module) : ['setup.py'];
  return variable ? files.flatMap((file) => variableIn(sources, file, variable, 'python')).slice(0, 1) : [];
}

/** What a build reads when the version is dynamic: hatch's or PDM's file, or setuptools' attribute or file. */
function dynamicVersion(sources: Sources): Declaration[] {
  const project = wholeFile(sources, 'pyproject.toml');
  const path = tomlString(tableOf(project, 'tool.hatch.version') ?? tableOf(project, 'tool.pdm.version'), 'path');
  if (path) return versionAfter(wholeFile(sources, path), assignment('(?:__version__|VERSION)'), 'python');
  const setting = /^version[ \t]*=[ \t]*\{?[ \t]*(attr|file)[ \t]*[:=][ \t["']*([\w./-]+)/m;
  const [, kind, value = ''] = setting.exec(`${project.text}\n${sources.read('setup.cfg')}`) ?? [];
  if (kind === 'file') return versionAfter(wholeFile(sources, value), /^\s*/, 'python');
  return attributeOf(sources, value);
}

export function pythonVersions(sources: Sources): Declaration[] {
  const [project, script] = [wholeFile(sources, 'pyproject.toml'), wholeFile(sources, 'setup.py')];
  const metadata = tableOf(wholeFile(sources, 'setup.cfg'), 'metadata');
  const table = tableOf(project, 'project') ?? tableOf(project, 'tool.poetry');
  const stated = versionAfter(tableOf(project, 'project'), tomlVersion, 'python');
  if (isVersionedByGit(sources)) return stated;
  const setup = callOf(script, /(?<!def )\bsetup[ \t]*\(/);
  const variable = setup && /\bversion\s*=\s*([\w.]+)\s*[,)]/.exec(setup.text)?.[1];
  const name =
    tomlString(tableOf(project, 'tool.flit.module'), 'name') ??
    tomlString(table, 'name') ??
    /\bname\s*=\s*["']?([\w.-]+)/.exec(setup?.text ?? '')?.[1] ??
    /^name\s*=\s*([\w.-]+)/m.exec(metadata?.text ?? '')?.[1];
  const isFlit = stated.length === 0 && backendOf(sources).startsWith('flit');
  const modules = name ? [...new Set([name, name.toLowerCase()])].map((one) => one.replaceAll('-', '_')) : [];
  return [
    ...stated,
    ...versionAfter(tableOf(project, 'tool.poetry'), tomlVersion, 'python'),
    ...versionAfter(setup, /\bversion\s*=\s*["']/, 'python'),
    ...versionAfter(metadata, /^version[ \t]*[=:][ \t]*/m, 'python'),
    ...dynamicVersion(sources),
    ...(variable ? attributeOf(sources, variable) : []),
    // Flit is certain to read these. For any other build they are only likely.
    ...modules
      .flatMap(filesOfModule)
      .flatMap((file) => variableIn(sources, file, '__version__', isFlit ? 'python' : undefined)),
  ];
}
