import { lstatSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { compareVersions } from '@gbp-ts/core/version';
import { XmlElement, XmlText } from '@rgrove/parse-xml';
import type { ModuleJob, Recipe } from '../build/types.ts';
import { idOf } from '../ivy/names.ts';
import type { DebianDeclaration } from '../plan/types.ts';
import { showOutput } from '../shell.ts';
import { ownFiles } from '../store/layout.ts';
import { retrieve } from '../store/retrieve.ts';
import { Store } from '../store/store.ts';
import { printXml } from '../xml.ts';
import { buildPackage, packagesOf, resultsOf } from './builder.ts';
import { checkOut, noteRebuild } from './checkout.ts';

const isPackage = (file: string): boolean => /\.u?deb$/.test(file);

/** The changelog's version the first time. After that, one that is higher than all earlier builds of it. */
function versionOf({ run: { store, stamp }, id }: ModuleJob, { facts: { changelog } }: DebianDeclaration): string {
  // Read afresh under the module's lock, since another run may have built it after we planned.
  const earlier = new Store(store.root, store.settings).newestBuild(
    id,
    ({ debian }) => debian?.changelog === changelog,
  );
  return earlier ? `${changelog}+build${stamp}` : changelog;
}

function warnOfStepBack({ run, module: { last }, id }: ModuleJob, version: string): void {
  const earlier = last?.debian?.version;
  if (earlier === undefined || compareVersions(version, earlier) > 0) return;
  run.context.log.warn(
    `${id.name} ${version} is not above its last build, ${earlier}, so apt will not upgrade to it. Raise the version in debian/changelog.`,
  );
}

function element(name: string, attributes: Record<string, string>, children: XmlElement[] = []): XmlElement {
  const lines = children.flatMap((child) => [new XmlText('\n'), child]);
  return new XmlElement(name, attributes, children.length > 0 ? [...lines, new XmlText('\n')] : []);
}

/** To Ivy and to our resolver, the package is a module whose configuration `default` has its binary packages. */
function ivyFileOf({ id, module }: ModuleJob, files: readonly string[]): Buffer {
  const artifacts = files.map((file) => {
    const ext = extname(file).slice(1);
    return element('artifact', {
      name: basename(file, `.${ext}`),
      type: ext,
      conf: isPackage(file) ? 'default' : 'source',
    });
  });
  const dependencies = module.descriptor.dependencies.map(({ name, constraint: rev }) =>
    element('dependency', { name, rev, conf: 'default->default' }),
  );
  const configurations = ['default', 'source'].map((name) => element('conf', { name }));
  const parts = [
    element('info', { organisation: id.organisation, module: id.name }),
    element('configurations', {}, configurations),
    element('publications', {}, artifacts),
    element('dependencies', {}, dependencies),
  ];
  return Buffer.from(printXml(element('ivy-module', { version: '2.0' }, parts)));
}

/** How a Debian package is built: by `gbp buildpackage`, with the packages of the modules that it needs at hand. */
export function debianRecipe(declaration: DebianDeclaration): Recipe {
  let version = declaration.facts.changelog;
  let built: readonly string[] = [];
  const environment: Recipe['environment'] = (job) => ({
    GBP_DEBIAN_VERSION: version,
    GBP_RESULT_DIR: resultsOf(job),
    GBP_EXTRA_PACKAGES: packagesOf(job),
    DEB_BUILD_PROFILES: declaration.profiles.join(' ') || undefined,
  });
  return {
    environment,
    describeExport: ({ id }) => `check out ${id.name}`,
    async export(job): Promise<void> {
      const { store, context } = job.run;
      await checkOut(job, declaration);
      version = versionOf(job, declaration);
      warnOfStepBack(job, version);
      if (version !== declaration.facts.changelog) await noteRebuild(job, version);
      await retrieve(store, (await job.resolution()).all, packagesOf(job), context.log);
    },
    describeBuild: (job) => `build the Debian package ${declaration.facts.source} ${versionOf(job, declaration)}`,
    async build(job, variables): Promise<void> {
      const { context } = job.run;
      try {
        const { logFile: file, id } = job;
        const work = (): ReturnType<typeof buildPackage> => buildPackage(job, variables);
        const result = await (file ? showOutput(context, { file, title: `the build of ${id.name}` }, work) : work());
        version = result.version;
        // sbuild links to its newest log.
        built = result.files.filter((file) => !file.endsWith('.build') || !lstatSync(file).isSymbolicLink());
      } catch (error) {
        if (!(error instanceof GbpError) || context.signal.aborted) throw error;
        throw new GbpError(error.code, `${idOf(job.id)}: ${error.message}`, error.remedy, { cause: error });
      }
    },
    products: (job) => ({
      files: new Map(built.map((path) => [basename(path), path])),
      ivyFile: ivyFileOf(
        job,
        built.map((path) => basename(path)),
      ),
      saved: new Map([[ownFiles.sourceControl, declaration.control]]),
      debian: { ...declaration.facts, version },
    }),
  };
}
