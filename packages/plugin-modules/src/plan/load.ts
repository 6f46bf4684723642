import { GbpError, nearest, throwProblems } from '@gbp-ts/core';
import type { Settings } from '@gbp-ts/plugin-release/api';
import { DebianReader } from '../debian/reader.ts';
import { folderOf } from '../ivy/ivy-file.ts';
import { ivyReader } from '../ivy/reader.ts';
import type { ModuleId } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import { debianOrganisation } from '../store/layout.ts';
import { isDependencyJob, lastBuild } from './history.ts';
import type { PlanRequest, SourceModule } from './types.ts';

/** Whether the site may have the module's sources. */
export function isModule(site: Site, { organisation, name }: ModuleId): boolean {
  const settings = site.modules().get(name);
  return settings !== undefined && (organisation === debianOrganisation || settings.get('build') !== undefined);
}

export function moduleSettings({ config, modules }: Site, name: string): Settings {
  const settings = modules().get(name);
  if (settings) return settings;
  const unknown = config.unknown(name);
  const meant = nearest(name, modules().keys());
  if (!meant) throw unknown;
  throw new GbpError(unknown.code, unknown.message, `Did you mean '${meant}'?`, { exitCode: unknown.exitCode });
}

function noModule(settings: Settings): GbpError {
  if (!settings.get('build'))
    return settings.missing(
      'build',
      "the command that leaves the module's artifacts in dist/. Only sources with debian/control and no ivy.xml need none",
    );
  const folder = folderOf(settings);
  const problem = `[${settings.name}] is not a module: its sources have no ivy.xml ${folder === '.' ? 'at their top' : `in ${folder}`}, and no debian/control`;
  return new GbpError('not-a-module', problem, "Commit one of them, or name the ivy.xml's folder with 'subdirectory'.");
}

function describeLeftOut(name: string): string {
  const remedy = `Check out its packaging branch, or give [${name}] a 'gitbranch' or a 'build'. An empty section ends this warning.`;
  return `The checkout ${name} is left out: it has no debian/control on its main line, or it has an ivy.xml. ${remedy}`;
}

/** A section that `gbp release` alone uses may be out of reach, and must stop nothing here. */
function mayBeNoModule({ store }: Site, settings: Settings, { code }: GbpError): boolean {
  const isAboutContent = /^(bad-|missing-field|dependency-unreadable)/.test(code);
  return !isAboutContent && !settings.get('build') && store.modules(settings.name).length === 0;
}

export interface Loaded {
  readonly modules: ReadonlyMap<string, SourceModule>;
  /** By name. Only a request that tolerates failures has any. */
  readonly unreadable: ReadonlyMap<string, GbpError>;
}

/**
 * Reads a module and all that `follow` leads to, each once, and reports every failure together.
 * @param root Without one, every module of the site.
 */
export async function loadModules(
  site: Site,
  root: string | undefined,
  request: PlanRequest,
  follow: (module: SourceModule) => readonly ModuleId[],
): Promise<Loaded> {
  const [ivy, debian] = [ivyReader(site, request), new DebianReader(site, request, root === undefined)];
  const modules = new Map<string, SourceModule>();
  const unreadable = new Map<string, GbpError>();
  const started = new Map<string, Promise<void>>();

  async function load(name: string, settings: Settings): Promise<void> {
    const needsBranch = name === root && !isDependencyJob(request);
    // The likelier reader goes first, since a look at the sources may take an export.
    const [first, second] = settings.hasOwn('build') ? [ivy, debian] : [debian, ivy];
    const found = (await first.read(name, needsBranch)) ?? (await second.read(name, needsBranch));
    if (!found && root !== undefined && (name === root || settings.hasOwn('build'))) throw noModule(settings);
    if (!found) {
      if (root === undefined && !site.config.packages.has(name)) site.context.log.warn(describeLeftOut(name));
      return;
    }
    const module = { ...found, last: lastBuild(site.store, found.descriptor, { ...request, branch: found.branch }) };
    modules.set(name, module);
    for (const dependency of follow(module)) start(dependency.name);
  }

  function start(name: string): void {
    if (started.has(name)) return;
    const settings = moduleSettings(site, name);
    const loading = load(name, settings).catch((error: unknown) => {
      if (!(error instanceof GbpError) || site.context.signal.aborted) throw error;
      if (root === undefined && mayBeNoModule(site, settings, error))
        site.context.log.warn(`${name} is left out: ${error.message}`);
      else unreadable.set(name, error);
    });
    loading.catch(() => undefined);
    started.set(name, loading);
  }

  for (const name of root === undefined ? site.modules().keys() : [root]) start(name);
  // The map grows while we wait, and its iterator sees the additions.
  for (const loading of started.values()) await Promise.allSettled([loading]);
  await Promise.all(started.values());
  if (!request.keepGoing || (root !== undefined && unreadable.has(root)))
    throwProblems([...started.keys()].flatMap((name) => unreadable.get(name) ?? []));
  return { modules, unreadable };
}
