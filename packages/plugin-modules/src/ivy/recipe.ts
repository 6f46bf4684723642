import { statSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, listSome, namesIn, throwProblems } from '@gbp-ts/core';
import { exportTagged } from '../build/tagging.ts';
import type { ModuleJob, Recipe } from '../build/types.ts';
import type { IvyDeclaration } from '../plan/types.ts';
import { runUserCommand } from '../shell.ts';
import { ownFiles } from '../store/layout.ts';
import { retrieveLibraries } from './libraries.ts';
import { fileNameOf } from './names.ts';
import type { Artifact } from './types.ts';
import { distinctFiles } from './usage.ts';

/** `NAME.EXT`, or else the one file with a version after the name, such as `NAME_1.0_all.deb` or `NAME-1.0-sources.jar`. */
function findBuilt(built: readonly string[], artifact: Artifact, all: readonly Artifact[]): string | undefined {
  if (built.includes(fileNameOf(artifact))) return fileNameOf(artifact);
  const { name } = artifact;
  const endOf = (each: Artifact): string => fileNameOf(each).slice(name.length);
  const longerEnds = all.flatMap((each) =>
    each.name === name && endOf(each).length > endOf(artifact).length ? endOf(each) : [],
  );
  const versioned = built.filter(
    (file) => file.startsWith(name) && /^[-_]\d/.test(file.slice(name.length)) && file.endsWith(endOf(artifact)),
  );
  const own = versioned.filter((file) => !longerEnds.some((end) => file.endsWith(end)));
  if (own.length === 1) return own[0];
  // A build may leave the classifier out where no other artifact has the name.
  const plain = { ...artifact, classifier: undefined };
  const mayBePlain =
    artifact.classifier && all.filter((each) => each.name === name && each.ext === artifact.ext).length === 1;
  return mayBePlain ? findBuilt(built, plain, []) : undefined;
}

function builtArtifacts({ module, folders }: ModuleJob): Map<string, string> {
  const dist = join(folders.tree, 'dist');
  const built = namesIn(dist).filter((file) => statSync(join(dist, file), { throwIfNoEntry: false })?.isFile());
  const artifacts = distinctFiles(module.descriptor.artifacts);
  const files = new Map<string, string>();
  const problems = artifacts.flatMap((artifact) => {
    const found = findBuilt(built, artifact, artifacts);
    if (found) files.set(fileNameOf(artifact), join(dist, found));
    const problem = `The build of ${module.descriptor.name} left no dist/${fileNameOf(artifact)}`;
    const remedy = 'Make the build write it, or mend <publications> in ivy.xml.';
    return found
      ? []
      : new GbpError('artifact-not-built', `${problem}; dist/ has ${listSome(built) || 'no file'}`, remedy);
  });
  throwProblems(problems);
  return files;
}

/** How a module with an `ivy.xml` is built: by its `build` command, from `lib/` into `dist/`. */
export function ivyRecipe({ ivyFile: { written, expanded = written }, digest }: IvyDeclaration): Recipe {
  return {
    environment: () => ({}),
    describeExport: ({ id, module }) =>
      `export ${id.name}, with its dependencies in ${module.descriptor.retrievePattern ?? 'lib/'}`,
    async export({ run, module, folders, resolution }): Promise<void> {
      await exportTagged(run, module, folders.sources);
      await retrieveLibraries(run, await resolution(), folders.tree);
    },
    describeBuild: ({ module, id }) => `build ${id.name}: ${module.settings.command('build') ?? ''}`,
    build({ run, module, id, folders, logFile }, env): Promise<void> {
      const command = module.settings.command('build') ?? '';
      return runUserCommand(run.context, {
        command,
        title: `build command of ${id.name}`,
        cwd: folders.tree,
        env,
        logFile,
      });
    },
    products: (job) => ({
      files: builtArtifacts(job),
      ivyFile: expanded,
      saved: new Map([[ownFiles.sourceDescriptor, written]]),
      expanded: digest,
    }),
  };
}
