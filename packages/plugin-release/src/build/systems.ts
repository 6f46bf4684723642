import { basename } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { autotools, npm, perl, plainMake } from './dist-targets.ts';
import { cargo, cmake, meson, python } from './ecosystems.ts';
import { inspectMakefile, targetOf, type Make } from './makefile.ts';
import type { BuildRequest, Recipe } from './recipe.ts';
import { sourcesIn, type Sources } from './sources.ts';
import { mayUpload } from './uploads.ts';

const nothingToBuild: Recipe = { title: 'no build system', commands: [], outputs: [], makesTarball: false };

/** Where a build of this tree keeps what does not belong in the sources, from their top. */
export const scratchOf = (tree: string): string => `../${basename(tree)}.build`;

function ownCommand({ settings }: BuildRequest): Recipe | undefined {
  // On a site with a module repository, the 'build' for all is how modules are built.
  const command = settings.hasOwn('build') || !settings.get('repository') ? settings.command('build') : undefined;
  if (!command) return undefined;
  return {
    title: "the command 'build'",
    commands: [['/bin/sh', '-ec', command]],
    outputs: ['.', 'dist'],
    makesTarball: false,
  };
}

/** Beside another build system, a package.json may hold only that project's tools, or serve another package manager. */
function isNpmPackage(sources: Sources): boolean {
  // 'npm init' names index.js whether or not there is one.
  const manifest = sources.read('package.json').replace(/"main"\s*:\s*"index\.js"/, '');
  const hasEntry = /"(main|exports|bin|module|browser|types|files)"\s*:/.test(manifest) || sources.has('index.js');
  return hasEntry && !/"private"\s*:\s*true/.test(manifest);
}

function byLanguage(sources: Sources, scratch: string): Recipe | undefined {
  const other =
    python(sources, scratch) ?? meson(sources, scratch) ?? cargo(sources, scratch) ?? cmake(sources, scratch);
  return other && !isNpmPackage(sources) ? other : (npm(sources) ?? other);
}

function noTarget(name: string, { file = '' }: Make, target: string): GbpError {
  return new GbpError(
    'no-build-system',
    `Cannot tell how to build ${name}: its ${file} has no target '${target}'`,
    `Add the target, or put a line under [${name}] in release.conf: 'build: make' releases the built tree, and 'build: true' the sources as they are.`,
  );
}

/** The key `build`; else the makefile's release target; else what the build system needs for a tarball. */
export function recipeFor(request: BuildRequest, directory: string): Recipe {
  const { settings, mode, name } = request;
  const own = ownCommand(request);
  if (own) return own;
  const sources = sourcesIn(directory);
  const make = inspectMakefile(request, sources);
  const language = byLanguage(sources, scratchOf(directory));
  const hasDist = Boolean(make.tarballTarget ?? (make.rulesFor('dist') && (!language || language.system === 'npm')));
  const found = perl(sources, make) ?? autotools(sources, make) ?? (hasDist ? plainMake(make) : undefined) ?? language;
  if (!make.file) return found ?? nothingToBuild;

  const mayHave = (target: string): boolean => make.mayHaveMore && !sources.has(target);
  if (mode === 'dist' || settings.get('tarball') || make.tarballTarget) {
    const recipe = found ?? (mayHave('dist') ? plainMake(make) : undefined);
    if (!recipe) throw noTarget(name, make, 'dist');
    return recipe;
  }
  const named = targetOf(settings, 'mktargetrelease');
  const target = named ?? 'release';
  const rules = make.rulesFor(target);
  if (language && !named && (!rules || mayUpload(make, sources, target))) return found ?? language;
  if (rules || mayHave(target))
    return { title: `'make ${target}'`, commands: [make.command(target)], outputs: ['dist'], makesTarball: false };
  if (!found || named) throw noTarget(name, make, target);
  return found;
}
