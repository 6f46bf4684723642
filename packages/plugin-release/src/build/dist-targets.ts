import type { System } from '../version/declaration.ts';
import type { Make } from './makefile.ts';
import type { Command, Recipe } from './recipe.ts';
import type { Sources } from './sources.ts';

/** These systems build within the sources, and leave the tarball there. */
function inPlace(system: System | undefined, commands: readonly Command[], needs?: string[]): Recipe {
  const title = `'${commands.at(-1)?.slice(0, 2).join(' ') ?? ''}'`;
  return { title, system, commands, needs, outputs: ['.', 'dist'], makesTarball: true };
}

export function perl(sources: Sources, make: Make): Recipe | undefined {
  const targets = [...(sources.has('MANIFEST') ? [] : ['manifest']), make.tarballTarget ?? 'dist'];
  if (sources.has('Build.PL'))
    return inPlace('perl', [['perl', 'Build.PL'], ...targets.map((name) => ['perl', 'Build', name])]);
  if (sources.has('Makefile.PL'))
    return inPlace('perl', [['perl', 'Makefile.PL'], ...targets.map((name) => make.command(name))]);
  return undefined;
}

export function autotools(sources: Sources, make: Make): Recipe | undefined {
  const isAutomake = sources.has('Makefile.am');
  const build = [['./configure'], make.command(make.tarballTarget ?? (isAutomake ? 'distcheck' : 'dist'))];
  if (sources.has('configure')) return inPlace('autoconf', build);
  if (!sources.has('configure.ac') && !sources.has('configure.in')) return undefined;
  const script = ['autogen', 'autogen.sh', 'bootstrap', 'bootstrap.sh'].find((name) =>
    sources.read(name).startsWith('#!'),
  );
  const bootstrap = script ? [`./${script}`] : ['autoreconf', '--install'];
  return inPlace('autoconf', [bootstrap, ...build], isAutomake ? ['autoconf', 'automake'] : ['autoconf']);
}

export function plainMake(make: Make): Recipe | undefined {
  return make.file ? inPlace(undefined, [make.command(make.tarballTarget ?? 'dist')]) : undefined;
}

export function npm(sources: Sources): Recipe | undefined {
  const manifest = sources.read('package.json');
  if (!/"version"\s*:/.test(manifest)) return undefined;
  const buildsFirst = /"(prepack|prepare)"\s*:/.test(manifest) && /"(devD|d)ependencies"\s*:/.test(manifest);
  const install = sources.has('package-lock.json') ? ['npm', 'ci'] : ['npm', 'install', '--no-package-lock'];
  return inPlace('npm', [...(buildsFirst ? [install] : []), ['npm', 'pack', '--no-update-notifier']]);
}
