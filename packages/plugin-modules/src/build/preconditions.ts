import { GbpError, listSome, namesIn, type Context } from '@gbp-ts/core';
import { checkAptRepository, mailRoute, type Settings } from '@gbp-ts/plugin-release/api';
import { aptTargets } from '../debian/apt.ts';
import { requireBuilder } from '../debian/builder.ts';
import { requireHost } from '../host.ts';
import { fileNameOf, idOf } from '../ivy/names.ts';
import type { Plan } from '../plan/plan.ts';
import type { PlannedModule } from '../plan/types.ts';
import { ownFiles } from '../store/layout.ts';
import { fetchArtifact } from '../store/retrieve.ts';
import { audienceOf } from './announce.ts';
import { scriptsInUse } from './scripts.ts';
import { taggable } from './tagging.ts';
import type { Work } from './types.ts';

/** Other runs' private folders do not count: they are never shared, and those of dead runs go by themselves. */
function requireEmptyWorkspace(workspace: string | undefined): void {
  const found = workspace ? namesIn(workspace).filter((name) => !name.startsWith('.gbp-tmp')) : [];
  if (found.length === 0) return;
  throw new GbpError(
    'workspace-not-empty',
    `The workspace ${workspace ?? ''} is not empty: ${listSome(found)}`,
    "Move those files away, or give 'workspace' in release.conf a folder of its own.",
  );
}

/** `17` is in `17.0.15`, and not in `117` or `1.17`. */
function mentions(output: string, version: string): boolean {
  const literal = version.replace(
    /[^\w\s]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return new RegExp(`(?<!\\d\\.?)${literal}${/\d$/.test(version) ? '(?!\\d)' : ''}`).test(output);
}

async function requireTool(context: Context<unknown>, settings: Settings, line: string): Promise<void> {
  const arrow = line.lastIndexOf('=>');
  const [command, version] = [line.slice(0, Math.max(arrow, 0)).trim(), line.slice(arrow + 2).trim()];
  if (!command || !version) throw settings.invalid('tools', "Write one tool to a line, as in 'javac -version => 17'.");
  const { text, stderr, exitCode } = await context.run('/bin/sh', ['-c', command], { check: false, input: '' });
  const output = `${text}\n${stderr}`.trim();
  if (exitCode === 0 && mentions(output, version)) return;
  throw new GbpError(
    'wrong-tool-version',
    `'${command}' should report ${version}, but says: ${output.split('\n', 1).join('') || 'nothing'}`,
    "Put the designated version first on PATH, or change 'tools' in release.conf.",
  );
}

/** Finds conflicts and missing modules or files before anything is tagged. A Debian package needs only our own. */
async function checkDependencies({ builds, store }: Work, plan: Plan): Promise<void> {
  const coming = new Set(builds.map(({ descriptor }) => idOf(descriptor)));
  const reached = new Set<string>();
  for (const module of builds.toReversed()) {
    if (module.declaration.kind === 'debian' || reached.has(idOf(module.descriptor))) continue;
    for (const { descriptor, artifacts } of (await store.resolve(module.descriptor, plan.find)).all) {
      reached.add(idOf(descriptor));
      if (!coming.has(idOf(descriptor)))
        for (const artifact of artifacts) await fetchArtifact(store, descriptor, artifact);
    }
  }
}

function requireBuildable({ context }: Work, { settings, descriptor, declaration }: PlannedModule): void {
  if (declaration.kind === 'debian') {
    requireBuilder(context, settings);
    return;
  }
  if (!settings.command('build')) throw settings.missing('build', 'a command, in a file that you trust');
  const reserved: string[] = Object.values(ownFiles);
  const clash = descriptor.artifacts.map(fileNameOf).find((file) => reserved.includes(file));
  if (!clash) return;
  const problem = `${idOf(descriptor)} publishes ${clash}, but the repository keeps that name for itself`;
  throw new GbpError('reserved-artifact-name', problem, 'Give the artifact another name in ivy.xml.');
}

/** Each runs once, however many modules share its setting. */
export function preconditions(work: Work, plan: Plan): (() => unknown)[] {
  const { context, config, request, root, builds } = work;
  const tools = new Map<string, Settings>();
  const hosts = new Map<string | undefined, Settings>();
  for (const { settings } of builds) {
    for (const line of settings.command('tools')?.split('\n') ?? []) if (line.trim()) tools.set(line, settings);
    hosts.set(settings.get('buildhost'), settings);
  }
  const always = [
    // With --keep-going, each module finds that out for itself.
    (): unknown => request.keepGoing || checkDependencies(work, plan),
    (): void => requireEmptyWorkspace(config.paths.path('workspace')),
    ...[...tools].map(
      ([line, settings]) =>
        (): unknown =>
          requireTool(context, settings, line),
    ),
    ...builds.map((module) => (): void => requireBuildable(work, module)),
    ...[...aptTargets(work, request, plan.modules).values()].map(
      ({ repository }) =>
        (): unknown =>
          checkAptRepository(context, repository),
    ),
  ];
  if (request.status === 'integration') return always;
  return [
    ...always,
    ...[...hosts.values()].map(
      (settings) => (): void => requireHost(settings, 'buildhost', `release ${settings.name}`),
    ),
    ...[...builds, ...scriptsInUse(work)].map(
      ({ source }) =>
        (): unknown =>
          taggable(source),
    ),
    (): unknown => audienceOf(work).length > 0 && mailRoute(context, root?.settings ?? config.paths),
  ];
}
