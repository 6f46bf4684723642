import { join } from 'node:path';
import { GbpError, readIfPresent } from '@gbp-ts/core';
import { openSource, type Settings, type Source } from '@gbp-ts/plugin-release/api';
import pLimit from 'p-limit';
import { gitUrlOf, localRepositoryOf } from '../git.ts';
import { defaultDescriptor, plainDependency } from '../ivy/parse.ts';
import { unreadableDependency } from '../ivy/problems.ts';
import { lastBuild } from '../plan/history.ts';
import {
  concurrentReads,
  type DebianDeclaration,
  type DeclaredModule,
  type ModuleReader,
  type PlanRequest,
} from '../plan/types.ts';
import type { Site } from '../site.ts';
import { debianOrganisation as organisation, ownFiles } from '../store/layout.ts';
import { Architectures } from './architecture.ts';
import { readSourcePackage } from './control.ts';
import { Needs, type Member } from './needs.ts';
import { readPackaging, type Packaging } from './packaging.ts';

/** A build gets the binary packages of those that it needs, and not their sources. */
const mappings = [{ from: ['default'], to: ['default'] }];

interface Package extends Member {
  readonly module: Omit<DeclaredModule, 'descriptor'>;
}

/** Reads Debian packages. What one needs depends on what all the others build, so the first has them all read. */
export class DebianReader implements ModuleReader {
  private readonly limit = pLimit(concurrentReads);
  private readonly packages = new Map<string, Promise<Package | undefined>>();
  private readonly unreadable = new Map<string, GbpError>();
  private architectures: Promise<Architectures> | undefined;
  private needs: Promise<Needs> | undefined;

  /** @param readsAll Whether the planner asks for every module, and so hears of each failure anyway. */
  constructor(
    private readonly site: Site,
    private readonly request: PlanRequest,
    private readonly readsAll: boolean,
  ) {}

  async read(name: string, needsBranch: boolean): Promise<DeclaredModule | undefined> {
    const found = await this.packageOf(name, needsBranch);
    if (!found) return undefined;
    const { store, context } = this.site;
    const needs = await (this.needs ??= this.readAll());
    const last = this.unreadable.size > 0 ? lastBuild(store, { organisation, name }, this.request) : undefined;
    const lost = last && store.descriptor(last).dependencies.find((each) => this.unreadable.has(each.name));
    if (lost) throw unreadableDependency(name, lost.name);
    for (const { relation, offer } of needs.nearMisses(found)) {
      const asked = `${relation.name} (${relation.operator ?? ''} ${relation.version ?? ''})`;
      context.log.warn(
        `${name} needs ${asked}, but the module ${offer.member.name} is at ${offer.version ?? ''}: it is left to apt`,
      );
    }
    const dependencies = needs
      .of(found)
      .map((need) => ({ ...plainDependency({ organisation, name: need }, 'latest.integration'), mappings }));
    return {
      ...found.module,
      descriptor: { ...defaultDescriptor({ organisation, name }, ''), artifacts: [], dependencies },
    };
  }

  private async readAll(): Promise<Needs> {
    const { context, store, modules } = this.site;
    const isIvyModule = (name: string): boolean => store.modules(name).some((id) => id.organisation !== organisation);
    const names = [...modules()].flatMap(([name, settings]) =>
      settings.hasOwn('build') && isIvyModule(name) ? [] : name,
    );
    const readings = names.map((name) =>
      this.packageOf(name, false).catch((error: unknown) => {
        if (!(error instanceof GbpError) || context.signal.aborted) throw error;
        if (!this.readsAll) context.log.warn(`The packages of ${name} are left to apt: ${error.message}`);
        this.unreadable.set(name, error);
        return undefined;
      }),
    );
    return new Needs((await Promise.all(readings)).flatMap((each) => each ?? []));
  }

  private packageOf(name: string, needsBranch: boolean): Promise<Package | undefined> {
    const reading = this.packages.get(name) ?? this.limit(() => this.readPackage(name, needsBranch));
    this.packages.set(name, reading);
    return reading;
  }

  private async readPackage(name: string, needsBranch: boolean): Promise<Package | undefined> {
    const { site, request } = this;
    const settings = site.modules().get(name);
    const source = settings && (await openSource(site.context, settings).catch(unlessSourceless));
    if (!source) return undefined;
    const packaging =
      (await this.savedPackaging(settings, source)) ??
      (await readPackaging(site, settings, source, { branch: request.branch, needsBranch }));
    if (!packaging) return undefined;

    const { head, branch, ref, control, tagFormat } = packaging;
    const { source: sourceName, version } = packaging.top();
    const architectures = await (this.architectures ??= Architectures.load(site.context));
    const architecture = settings.get('arch') ?? architectures.native;
    const profiles = (settings.get('profiles') ?? site.context.env.DEB_BUILD_PROFILES)?.match(/[^\s,]+/g) ?? [];
    const file = `${source.location}/debian/control`;
    const described = readSourcePackage(control, file, version, { architecture, profiles, architectures });
    const target = [architecture, ...profiles.toSorted()].join(' ');
    const facts = { source: sourceName, changelog: version, ref, target };
    const declaration: DebianDeclaration = {
      kind: 'debian',
      ...{ facts, control, profiles, tagFormat },
      changeSince: ({ debian }) => (debian?.target === target ? undefined : 'its architecture or profiles changed'),
    };
    const module = { settings, source, head, branch, declaration };
    return { name, source: described, fromApt: settings.words('fromapt'), module };
  }

  /** Spares the clone of a remote package whose main line has not moved. */
  private async savedPackaging(settings: Settings, source: Source): Promise<Packaging | undefined> {
    if (!gitUrlOf(settings) || localRepositoryOf(settings) || this.request.branch) return undefined;
    const { store } = this.site;
    const last = lastBuild(store, { organisation, name: settings.name }, { ...this.request, status: 'integration' });
    if (!last?.debian || last.source.branch) return undefined;
    const { ref, changelog: version, source: name } = last.debian;
    const control = readIfPresent(join(store.directoryOf(last), ownFiles.sourceControl));
    const head = await source.head(settings.get('gitbranch') ?? ref).catch(() => undefined);
    if (!control || head?.id !== last.source.commit) return undefined;
    return { head, branch: undefined, ref, control, top: () => ({ source: name, version }) };
  }
}

/** A section may hold settings alone. */
function unlessSourceless(error: unknown): undefined {
  if (error instanceof GbpError && error.code === 'release-setting-missing') return undefined;
  throw error;
}
